// A plain loop of the sigma-delta modulator's equations: leaky integrators with resonators and limits, a quantiser, and
// a DAC of mismatched elements that take turns. ORDER and ELEMENTS are fixed when it is compiled.
// Usage: sigma_delta CLOCKS AMPLITUDE KEPT INPUT, then FEEDBACK RESONANCE LIMIT for each integrator.
// Prints the best seconds for all clocks, and the mean square of the input less the output.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { TRIES = 9 };

static double kept, b, a[ORDER], g[ORDER + 1], limit[ORDER], sums[2 * ELEMENTS + 1];

static void modulate(const double *restrict input, double *restrict output, int clocks) {
    double x[ORDER + 1] = {0};
    int first = 0, streak = 0;
    for (int n = 0; n < clocks; n++) {
        double y = x[ORDER - 1], v, fed;
        if (ELEMENTS == 1) {
            fed = v = copysign(1, y);
        } else {
            double level = y * (ELEMENTS / 2.0) + (ELEMENTS + 1) / 2.0;
            int on = level < 0 ? 0 : level > ELEMENTS ? ELEMENTS : (int)level;
            v = on * (2.0 / ELEMENTS) - 1;
            fed = v + (sums[first + on] - sums[first]);
            first += on;
            first -= first >= ELEMENTS ? ELEMENTS : 0;
        }
        output[n] = v;

        double before = b * input[n];
        int saturated = 0;
#pragma GCC unroll 5
        for (int i = 0; i < ORDER; i++) {
            double sum = (kept - g[i]) * x[i] + before;
            if ((ORDER - i) % 2 == 0) sum -= g[i + 1] * x[i + 1];
            before = x[i];
            x[i] = sum - a[i] * (i == 0 ? fed : v);
            saturated |= fabs(x[i]) > limit[i];
        }
        streak = saturated ? streak + 1 : 0;
        if (saturated) {
            int reset = fabs(x[ORDER - 1]) > 30 || (ORDER > 2 && streak > 8);
#pragma GCC unroll 5
            for (int i = 0; i < ORDER; i++)
                x[i] = reset ? 0 : x[i] > limit[i] ? limit[i] : x[i] < -limit[i] ? -limit[i] : x[i];
            if (reset) streak = 0;
        }
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 5 + 3 * ORDER) return 2;
    int clocks = atoi(arguments[1]);
    double amplitude = atof(arguments[2]);
    kept = atof(arguments[3]);
    b = atof(arguments[4]);
    for (int i = 0; i < ORDER; i++) {
        a[i] = atof(arguments[5 + 3 * i]);
        g[i] = atof(arguments[6 + 3 * i]);
        limit[i] = atof(arguments[7 + 3 * i]);
    }
    for (int n = 0; n < 2 * ELEMENTS; n++)
        sums[n + 1] = sums[n] + 2e-4 * (n % ELEMENTS - (ELEMENTS - 1) / 2.0) / ELEMENTS;

    double *input = malloc(clocks * sizeof *input), *output = malloc(clocks * sizeof *output);
    for (int n = 0; n < clocks; n++) input[n] = amplitude * sin(n / 1000.0);
    double best = 1e9, square = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        double start = now();
        modulate(input, output, clocks);
        best = fmin(best, now() - start);
    }
    for (int n = 0; n < clocks; n++) square += (input[n] - output[n]) * (input[n] - output[n]);
    printf("%.9g %.9g\n", best, square / clocks);
    return 0;
}
