/* The velocity sum as a careful user writes it in C, for the compiler to vectorize: every ordered
 * pair, with one array for each coordinate. Prints ordered pairs a second.
 *
 *     plain DIMENSION N
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
    double *restrict x, *restrict y, *restrict z;
} Vectors;

static const double EPS = 0.01;

__attribute__((noinline)) static void space(int n, Vectors at, Vectors f, Vectors u) {
    for (int target = 0; target < n; target++) {
        double sx = 0, sy = 0, sz = 0;
        for (int k = 0; k < n; k++) {
            double dx = at.x[target] - at.x[k], dy = at.y[target] - at.y[k], dz = at.z[target] - at.z[k];
            double square = dx * dx + dy * dy + dz * dz + EPS * EPS;
            double h2 = 1 / (square * sqrt(square)), h1 = h2 * (square + EPS * EPS);
            double radial = h2 * (dx * f.x[k] + dy * f.y[k] + dz * f.z[k]);
            sx += h1 * f.x[k] + radial * dx, sy += h1 * f.y[k] + radial * dy, sz += h1 * f.z[k] + radial * dz;
        }
        u.x[target] = sx, u.y[target] = sy, u.z[target] = sz;
    }
}

__attribute__((noinline)) static void plane(int n, Vectors at, Vectors f, Vectors u) {
    for (int target = 0; target < n; target++) {
        double sx = 0, sy = 0;
        for (int k = 0; k < n; k++) {
            double dx = at.x[target] - at.x[k], dy = at.y[target] - at.y[k];
            double root = sqrt(dx * dx + dy * dy + EPS * EPS), wider = root + EPS;
            double h2 = (wider + EPS) / (wider * wider * root), h1 = EPS * wider * h2 - log(wider);
            double radial = h2 * (dx * f.x[k] + dy * f.y[k]);
            sx += h1 * f.x[k] + radial * dx, sy += h1 * f.y[k] + radial * dy;
        }
        u.x[target] = sx, u.y[target] = sy;
    }
}

static Vectors random_vectors(int n) {
    double *all = malloc(3 * sizeof(double) * n);
    for (int k = 0; k < 3 * n; k++) all[k] = drand48() - 0.5;
    return (Vectors){all, all + n, all + 2 * n};
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    int n = atoi(arguments[2]);
    Vectors at = random_vectors(n), f = random_vectors(n), u = random_vectors(n);
    double start = now(), best = 1e9;
    for (int round = 0; round < 3 || now() - start < 1; round++) {
        double before = now();
        (atoi(arguments[1]) == 2 ? plane : space)(n, at, f, u);
        best = fmin(best, now() - before);
        f.x[0] += 1e-300 * u.x[0]; /* so that the sum cannot be dropped */
    }
    printf("%.0f\n", (double)n * n / best);
}
