/* The peer: the same tables from Arb, called from C.
 *
 *   arb_peer FORMULA ROWS DIGITS
 *
 * Constants are hoisted, nothing is allocated in the loop but Arb's string, and the precision is
 * doubled only when a result is not accurate enough. Arb's digits are certified to one unit in the
 * last place, which is a little less than correct rounding. */
#include <acb_calc.h>
#include <acb_elliptic.h>
#include <arb.h>
#include <arb_hypgeom.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static arb_t t, u, v, second, c[5];
static acb_t p, q, r;

/* Degrees, from Eq. 19 at sigma = 1/10. */
static void inclination_constants(slong prec) {
    const slong tenths[] = {244, 38, 12};
    for (int j = 0; j < 3; j++) {
        arb_set_si(c[j], tenths[j]);
        arb_div_ui(c[j], c[j], 10, prec);
    }
    arb_const_pi(c[4], prec);
    arb_ui_div(c[4], 180, c[4], prec);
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

static void kepler_constants(slong prec) {
    arb_set_si(c[0], 7);
    arb_div_ui(c[0], c[0], 10, prec);
    arb_set_si(c[1], 51);
    arb_div_ui(c[1], c[1], 100, prec);
    arb_sqrt(c[1], c[1], prec);
}

/* E - 0.7 sin(E) = M: Newton's method in doubles, then at doubling precision. The error is at most the residual over 0.3. */
static void kepler(arb_t y, const arb_t m, slong prec) {
    double mean = arf_get_d(arb_midref(m), ARF_RND_NEAR), e = mean, step;
    do {
        step = (e - 0.7 * sin(e) - mean) / (1 - 0.7 * cos(e));
        e -= step;
    } while (fabs(step) > 1e-8);
    slong schedule[40], count = 0;
    for (slong bits = prec; bits > 50; bits = bits / 2 + 4) schedule[count++] = bits;
    arb_set_d(y, e);
    while (count--) {
        slong bits = schedule[count];
        arb_sin_cos(t, u, y, bits);
        arb_sub(v, y, m, bits);
        arb_submul(v, c[0], t, bits);
        arb_mul(u, u, c[0], bits / 2 + 8);
        arb_sub_ui(u, u, 1, bits / 2 + 8);
        arb_div(v, v, u, bits / 2 + 8);
        arb_add(y, y, v, bits);
        mag_zero(arb_radref(y));
    }
    arb_sin(t, y, prec);
    arb_sub(v, y, m, prec);
    arb_submul(v, c[0], t, prec);
    arb_get_mag(arb_radref(y), v);
    mag_mul_2exp_si(arb_radref(y), arb_radref(y), 2);
}

/* The place on an ellipse, as a vector. */
static void vector(arb_t y, const arb_t x, slong prec) {
    arb_sin_cos(t, u, x, prec);
    arb_sub(second, u, c[0], prec);
    arb_mul(y, t, c[1], prec);
}

/* Stumpff's c2, at z = 10 x - 9. */
static void stumpff(arb_t y, const arb_t x, slong prec) {
    arb_mul_ui(t, x, 10, prec);
    arb_sub_ui(t, t, 9, prec);
    arb_abs(u, t);
    arb_sqrt(u, u, prec);
    (arb_is_positive(t) ? arb_cos : arb_cosh)(u, u, prec);
    arb_sub_ui(u, u, 1, prec);
    arb_div(y, u, t, prec);
    arb_neg(y, y);
}

static void exponential(arb_t y, const arb_t x, slong prec) {
    arb_sqr(t, x, prec);
    arb_neg(t, t);
    arb_exp(t, t, prec);
    arb_sinh(u, x, prec);
    arb_mul(y, t, u, prec);
}

static void legendre(arb_t y, const arb_t x, slong prec) {
    arb_mul_2exp_si(t, x, -1);
    arb_hypgeom_legendre_p_ui(y, NULL, 10, t, prec);
}

static void bessel(arb_t y, const arb_t x, slong prec) {
    arb_set_ui(t, 3);
    arb_mul_ui(u, x, 5, prec);
    arb_hypgeom_bessel_j(y, t, u, prec);
}

static void complete(arb_t y, const arb_t x, slong prec) {
    acb_set_arb(p, x);
    acb_mul_2exp_si(p, p, -1);
    acb_elliptic_k(r, p, prec);
    arb_swap(y, acb_realref(r));
}

static void incomplete(arb_t y, const arb_t x, slong prec) {
    acb_set_arb(p, x);
    acb_set_d(q, 0.5);
    acb_elliptic_e_inc(r, p, q, 0, prec);
    arb_swap(y, acb_realref(r));
}

static int integrand(acb_ptr value, const acb_t z, void *unused, slong order, slong prec) {
    acb_sin(value, z, prec);
    acb_exp(value, value, prec);
    return 0;
}

static void integral(arb_t y, const arb_t x, slong prec) {
    mag_t tolerance;
    mag_init(tolerance);
    mag_set_ui_2exp_si(tolerance, 1, 10 - prec);
    acb_zero(p);
    acb_set_arb(q, x);
    acb_calc_integrate(r, integrand, NULL, p, q, prec - 10, tolerance, NULL, prec);
    arb_swap(y, acb_realref(r));
}

static const struct formula {
    const char *name, *column;
    void (*constants)(slong);
    void (*value)(arb_t, const arb_t, slong);
} formulas[] = {
    {"inclination", "0.1,", inclination_constants, inclination},
    {"latitude", "0.0818,", latitude_constants, latitude},
    {"kepler", "", kepler_constants, kepler},
    {"vector", "", kepler_constants, vector},
    {"stumpff", "", NULL, stumpff},
    {"exponential", "", NULL, exponential},
    {"legendre", "", NULL, legendre},
    {"bessel", "", NULL, bessel},
    {"complete", "", NULL, complete},
    {"incomplete", "", NULL, incomplete},
    {"integral", "", NULL, integral},
    {NULL},
};

static void print(const arb_t y, slong digits, char after) {
    char *text = arb_get_str(y, digits, ARB_STR_NO_RADIUS);
    printf("%s%c", text, after);
    flint_free(text);
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    const struct formula *f = formulas;
    while (f->name && strcmp(f->name, argv[1])) f++;
    if (!f->name) return 2;
    slong rows = atol(argv[2]), digits = atol(argv[3]), wanted = digits * 3.3220 + 4, held = 0;
    arb_t x, y;
    arb_init(x), arb_init(y), arb_init(t), arb_init(u), arb_init(v), arb_init(second);
    acb_init(p), acb_init(q), acb_init(r);
    for (int j = 0; j < 5; j++) arb_init(c[j]);
    for (slong row = 0; row < rows; row++) {
        /* 0.76 to 1.07, in units of 1e-16. */
        ulong units = 7600000000000000 + (unsigned __int128)3100000000000000 * row / (rows - 1);
        for (slong prec = wanted + 20;; prec *= 2) {
            if (prec != held && f->constants) f->constants(held = prec);
            arb_set_ui(x, units);
            arb_div_ui(x, x, 10000000000000000, prec);
            f->value(y, x, prec);
            if (arb_rel_accuracy_bits(y) >= wanted && arb_rel_accuracy_bits(second) >= wanted) break;
        }
        printf("%lu.%016lu,%s", units / 10000000000000000, units % 10000000000000000, f->column);
        if (f->value == vector) print(second, digits, ',');
        print(y, digits, '\n');
    }
    return 0;
}
