/* The peer: the same tables from Arb, called from C.
 *
 *   arb_peer inclination|latitude ROWS DIGITS
 *
 * Constants are hoisted, nothing is allocated in the loop but Arb's string, and the precision is
 * doubled only when a result is not accurate enough. Arb's digits are certified to one unit in the
 * last place, which is a little less than correct rounding. */
#include <arb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static arb_t t, u, v, c[5];

/* Degrees, from Eq. 19 at sigma = 1/10. */
static void inclination_constants(slong prec) {
    const slong tenths[] = {244, 38, 12};
    for (int j = 0; j < 3; j++) {
        arb_set_si(c[j], tenths[j]);
        arb_div_ui(c[j], c[j], 10, prec);
    }
}

static void inclination(arb_t y, const arb_t k, slong prec) {
    arb_sqr(t, k, prec);
    arb_mul(u, c[0], t, prec);
    arb_add_ui(u, u, 1, prec);
    arb_sqrt(u, u, prec);
    arb_sub_ui(u, u, 1, prec);
    arb_submul(u, c[1], t, prec);
    arb_mul(v, c[2], t, prec);
    arb_div(u, u, v, prec);
    arb_sqrt(u, u, prec);
    arb_acos(u, u, prec);
    arb_mul(y, u, c[4], prec);
}

/* The isometric latitude asinh(tan(x)) - e atanh(e sin(x)), for e = 0.0818. */
static void latitude_constants(slong prec) {
    arb_set_si(c[0], 818);
    arb_div_ui(c[0], c[0], 10000, prec);
}

static void latitude(arb_t y, const arb_t x, slong prec) {
    arb_sin_cos(t, u, x, prec);
    arb_div(u, t, u, prec);
    arb_asinh(y, u, prec);
    arb_mul(t, t, c[0], prec);
    arb_atanh(t, t, prec);
    arb_submul(y, t, c[0], prec);
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    int first = strcmp(argv[1], "inclination") == 0;
    slong rows = atol(argv[2]), digits = atol(argv[3]), wanted = digits * 3.3220 + 4, held = 0;
    arb_t x, y;
    arb_init(x), arb_init(y), arb_init(t), arb_init(u), arb_init(v);
    for (int j = 0; j < 5; j++) arb_init(c[j]);
    for (slong row = 0; row < rows; row++) {
        /* 0.76 to 1.07, in units of 1e-16. */
        ulong units = 7600000000000000 + (unsigned __int128)3100000000000000 * row / (rows - 1);
        for (slong prec = wanted + 20;; prec *= 2) {
            if (prec != held) {
                (first ? inclination_constants : latitude_constants)(prec);
                arb_const_pi(c[4], prec);
                arb_ui_div(c[4], 180, c[4], prec);
                held = prec;
            }
            arb_set_ui(x, units);
            arb_div_ui(x, x, 10000000000000000, prec);
            (first ? inclination : latitude)(y, x, prec);
            if (arb_rel_accuracy_bits(y) >= wanted) break;
        }
        char *text = arb_get_str(y, digits, ARB_STR_NO_RADIUS);
        printf("%lu.%016lu,%s,%s\n", units / 10000000000000000, units % 10000000000000000, first ? "0.1" : "0.0818", text);
        flint_free(text);
    }
    return 0;
}
