"""What drives the pins: square waves and an I2C controller."""
