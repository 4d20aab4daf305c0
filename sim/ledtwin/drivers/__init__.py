"""Stand-ins for what driver code calls: other libraries' buses, pins and PWM outputs.

A stand-in has its library's method names, arguments and errors.
"""
