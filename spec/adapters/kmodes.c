/* A template in C: put your k-modes into `kmodes`, and leave the rest, which speaks ../protocol.md.
 *
 *     cc -O2 -o kmodes spec/adapters/kmodes.c
 *     python -m refkmodes conform --values codes --inits given -- ./kmodes
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int n, m, k;
    const int *x;     /* x[i * m + j] is row i's value on attribute j, a code from 0 up */
    const char *init; /* one of those that you name in --inits */
    int first;        /* for "bfph", its first row */
    int *modes;       /* k by m. In, for "given": the start. Out: the result */
    int *labels;      /* out: a cluster from 0 for each row */
    int *seeds;       /* out, unless init is "given" or "own": the k seed rows */
    long long cost;   /* out. Leave it at -1 if you have none */
} Run;

typedef enum { DONE, CUT_SHORT, REFUSED, UNSUPPORTED } Ending;

/* Call this after each assignment, if you can: then every half step is judged, ties or not. */
static void step(const Run *run);

#ifdef KMODES /* cc -DKMODES='"mine.c"' takes the function from a file of your own */
#include KMODES
#else
/* Yours goes here. This one starts from given modes, with the default tie rules. */
static Ending kmodes(Run *run) {
    const int n = run->n, m = run->m, k = run->k, *x = run->x;
    if (strcmp(run->init, "given")) return UNSUPPORTED;
    int *f = calloc((size_t)n + k, sizeof *f); /* no code is as high as n + k */
    for (int moved = 1, turn = 0; moved; turn++) {
        for (int l = 0; l < k && turn; l++) /* THM2, EMPTY */
            for (int j = 0; j < m; j++) {
                int *z = &run->modes[l * m + j], most = 0;
                for (int i = 0; i < n; i++) {
                    int a = x[i * m + j];
                    if (run->labels[i] == l && (++f[a] > most || (f[a] == most && a > *z)))
                        most = f[*z = a];
                }
                for (int i = 0; i < n; i++) f[x[i * m + j]] = 0;
            }
        moved = !turn, run->cost = 0;
        for (int i = 0; i < n; i++) { /* THM1, EQ1 */
            int nearest = 0, least = m + 1;
            for (int l = 0; l < k; l++) {
                int d = 0;
                for (int j = 0; j < m; j++) d += x[i * m + j] != run->modes[l * m + j];
                if (d < least) least = d, nearest = l;
            }
            moved |= run->labels[i] != nearest;
            run->labels[i] = nearest, run->cost += least;
        }
        step(run);
    }
    free(f);
    return DONE;
}
#endif

/* PROTOCOL. With --values codes a request holds only names, small numbers and lists of them. */

typedef struct { int *cells, rows, width, ragged; } Table;

static int steps_written;

static char *read_line(void) {
    size_t size = 1 << 16, used = 0;
    char *line = malloc(size);
    while (fgets(line + used, (int)(size - used), stdin)) {
        used += strlen(line + used);
        if (line[used - 1] == '\n') return line;
        if (used + 1 == size) line = realloc(line, size *= 2);
    }
    free(line);
    return NULL;
}

static char *value_of(char *line, const char *key) {
    char quoted[32];
    snprintf(quoted, sizeof quoted, "\"%s\":", key);
    char *found = strstr(line, quoted);
    return found ? found + strlen(quoted) + strspn(found + strlen(quoted), " ") : NULL;
}

static Table read_table(char *text) {
    Table table = {malloc((text ? strlen(text) / 2 + 1 : 1) * sizeof(int)), 0, 0, 0};
    for (int depth = 0, count = 0, start = 0; text && *text; text++) {
        if (*text == '"') exit((fputs("Values came as text: pass --values codes.\n", stderr), 2));
        if (*text == '[') depth++, start = count;
        if (*text >= '0' && *text <= '9') table.cells[count++] = (int)strtol(text, &text, 10);
        if (*text != ']') continue;
        if (--depth == 0) break;
        if (table.rows++ == 0) table.width = count;
        table.ragged |= count - start != table.width;
    }
    return table;
}

static int has_k_distinct_rows(const Table *x, int k) {
    int found = 0, **seen = malloc((size_t)k * sizeof *seen);
    for (int i = 0; i < x->rows && found < k; i++) {
        int l = 0, *row = x->cells + i * x->width;
        while (l < found && memcmp(seen[l], row, x->width * sizeof *row)) l++;
        if (l == found) seen[found++] = row;
    }
    free(seen);
    return found == k;
}

static void write_list(const char *before, const int *numbers, int count) {
    fputs(before, stdout);
    for (int i = 0; i < count; i++) printf(i ? ",%d" : "[%d", numbers[i]);
    putchar(']');
}

static void write_state(const Run *run) {
    write_list("\"labels\":", run->labels, run->n);
    for (int l = 0; l < run->k; l++)
        write_list(l ? "," : ",\"modes\":[", run->modes + l * run->m, run->m);
    putchar(']');
}

static void step(const Run *run) {
    fputs(steps_written++ ? ",{" : "\"steps\":[{", stdout);
    write_state(run);
    putchar('}');
}

static void answer(char *line, const Table *x, const Table *start) {
    char init[16] = "", *first = value_of(line, "first");
    sscanf(value_of(line, "init"), "\"%15[a-z]", init);
    int n = x->rows, m = x->width, k = atoi(value_of(line, "k")), given = !strcmp(init, "given");
    Run run = {n, m, k, x->cells, init, first ? atoi(first) : 0, NULL, NULL, NULL, -1};
    if (!m || x->ragged || k < 1 || k > n || !has_k_distinct_rows(x, k) || run.first < 0 ||
        run.first >= n || (given && (start->ragged || start->rows != k || start->width != m))) {
        fputs("\"error\":\"invalid input\"", stdout); /* INPUT */
        return;
    }
    run.modes = calloc((size_t)k * m, sizeof(int));
    run.labels = calloc(n, sizeof(int));
    run.seeds = calloc(k, sizeof(int));
    if (given) memcpy(run.modes, start->cells, (size_t)k * m * sizeof(int));
    steps_written = 0;
    Ending ending = kmodes(&run);
    if (steps_written) fputs("],", stdout);
    if (ending == UNSUPPORTED) fputs("\"unsupported\":true", stdout);
    else if (ending == REFUSED) fputs("\"error\":\"refused\"", stdout);
    else {
        write_state(&run);
        if (!given && strcmp(init, "own")) write_list(",\"seeds\":", run.seeds, k);
        if (run.cost >= 0) printf(",\"cost\":%lld", run.cost);
        if (ending == CUT_SHORT) fputs(",\"converged\":false", stdout);
    }
    free(run.modes), free(run.labels), free(run.seeds);
}

int main(void) {
    (void)step; /* which you need not call */
    for (char *line; (line = read_line()); free(line)) {
        putchar('{');
        if (strncmp(value_of(line, "op"), "\"cluster\"", 9)) fputs("\"unsupported\":true", stdout);
        else {
            Table x = read_table(value_of(line, "rows"));
            Table start = read_table(value_of(line, "modes"));
            answer(line, &x, &start);
            free(x.cells), free(start.cells);
        }
        puts("}");
        fflush(stdout);
    }
    return 0;
}
