"""What drives the pins: square waves, an I2C controller, and stand-ins for hardware APIs."""
