/* Eq. 21 with the root moved to the denominator, where nothing cancels. */
#include <math.h>
#include <stdio.h>

int main(void) {
    double sigma;
    while (scanf("%lf", &sigma) == 1)
        printf("%a\n", 1.0 / 6 + 1 / (3 * (5 + sqrt(25 + 4 * sigma))));
    return 0;
}
