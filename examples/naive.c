/* Eq. 21 as it is printed. It cancels for small sigma, so `apsidal check` fails it. */
#include <math.h>
#include <stdio.h>

int main(void) {
    double sigma;
    while (scanf("%lf", &sigma) == 1)
        printf("%.17g\n", 1.0 / 6 - 5 / (12 * sigma) * (1 - sqrt(1 + 4.0 / 25 * sigma)));
    return 0;
}
