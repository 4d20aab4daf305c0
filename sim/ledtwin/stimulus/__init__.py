"""What drives the pins: square waves, an I2C controller, and the rules of SMBus."""
