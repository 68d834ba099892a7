"""The `sar` preset in NumPy: 10 bit, 1 V, 1 % unit mismatch, 200 uV on each sample and 300 uV at each decision.

sar.py convert        prints the conversions a second
sar.py sweep DIES N   prints the mean SNDR of DIES dies, from N samples each
"""
import sys
import time

import numpy as np

BITS = 10
NOMINAL = np.append(2.0 ** np.arange(BITS - 1, -1, -1), 1)


def convert(volts, rng):
    capacitors = NOMINAL + 0.01 * np.sqrt(NOMINAL) * rng.standard_normal(BITS + 1)
    residue = volts + 0.5 + 200e-6 * rng.standard_normal(volts.size)
    codes = np.zeros(volts.size, np.int32)
    for weight in capacitors[:BITS] / capacitors.sum():
        high = residue + 300e-6 * rng.standard_normal(volts.size) >= weight
        residue -= high * weight
        codes = 2 * codes + high
    return codes


def tone(samples):
    cycles = samples // 10 | 1
    return cycles, 0.499 * np.sin(2 * np.pi * cycles * np.arange(samples) / samples)


def main():
    rng = np.random.default_rng(1)
    if sys.argv[1] == "convert":
        # Pieces that fit the cache are NumPy's fastest.
        _, volts = tone(8192)
        times = []
        for _ in range(9):
            start = time.perf_counter()
            for _ in range(128):
                convert(volts, rng)
            times.append(time.perf_counter() - start)
        print(128 * volts.size / min(times))
        return

    cycles, volts = tone(int(sys.argv[3]))
    sndr = []
    for _ in range(int(sys.argv[2])):
        power = np.abs(np.fft.rfft(convert(volts, rng))) ** 2
        sndr.append(10 * np.log10(power[cycles] / (power[1:].sum() - power[cycles])))
    print(np.mean(sndr))


main()
