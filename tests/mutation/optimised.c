/* A k-modes with the usual optimisations, for spec/adapters/kmodes.c, to be mutated.
 * Packed lanes, chunks of rows, bounds on distances and incremental counts. It returns no steps. */
#include <stdint.h>
#define CHUNK 4096
#define NEW(type, count) ((type *)calloc((size_t)(count) + 1, sizeof(type)))

static int lane, per_word, words;
static uint64_t tops;

static void pack(uint64_t *to, const int *from, int m) {
    memset(to, 0, words * sizeof *to);
    for (int j = 0; j < m; j++) to[j / per_word] |= (uint64_t)from[j] << (j % per_word * lane);
}

/* Gives up once the distance is above the limit, which it looks at every eight words. */
static int32_t distance(const uint64_t *a, const uint64_t *b, int32_t limit) {
    int32_t d = 0;
    for (int w = 0; w < words; w++) {
        uint64_t differ = a[w] ^ b[w];
        d += __builtin_popcountll((((differ & ~tops) + ~tops) | differ) & tops);
        if (w % 8 == 7 && d > limit) break;
    }
    return d;
}

static int greatest(const int64_t *merits, int n) {
    int32_t best = 0;
    for (int start = 0; start < n; start += CHUNK) {
        int32_t local = start;
        int stop = start + CHUNK < n ? start + CHUNK : n;
        for (int i = start + 1; i < stop; i++)
            if (merits[i] > merits[local]) local = i;
        if (merits[local] > merits[best]) best = local;
    }
    return best;
}

static void seed(Run *run, const uint64_t *rows, const int *offset) {
    int n = run->n, m = run->m;
    int64_t *merits = NEW(int64_t, n);
    int32_t *f = NEW(int32_t, offset[m]);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) f[offset[j] + run->x[i * m + j]]++;
    for (int i = 0; i < n; i++) {
        int64_t score = 0;
        for (int j = 0; j < m; j++) score += f[offset[j] + run->x[i * m + j]];
        merits[i] = score;
    }
    run->seeds[0] = strcmp(run->init, "nfph") ? run->first : greatest(merits, n);
    for (int i = 0; i < n; i++) merits[i] = m;
    for (int l = 0; l < run->k; l++) {
        if (l > 0) run->seeds[l] = greatest(merits, n);
        memcpy(run->modes + l * m, run->x + run->seeds[l] * m, m * sizeof(int));
        for (int i = 0; i < n; i++) {
            int32_t d = distance(rows + i * words, rows + run->seeds[l] * words, merits[i]);
            if (d < merits[i]) merits[i] = d;
        }
    }
    free(merits), free(f);
}

static Ending kmodes(Run *run) {
    int n = run->n, m = run->m, k = run->k, *offset = NEW(int, m + 1);
    int32_t most = 0;
    for (int j = 0; j < m; j++) {
        int32_t top = 0;
        for (int i = 0; i < n; i++)
            if (run->x[i * m + j] > top) top = run->x[i * m + j];
        for (int l = 0; l < k; l++)
            if (run->modes[l * m + j] > top) top = run->modes[l * m + j];
        offset[j + 1] = offset[j] + top + 1;
        if (top > most) most = top;
    }
    lane = most < 2 ? 1 : most < 4 ? 2 : most < 16 ? 4 : most < 256 ? 8 : most < 65536 ? 16 : 32;
    per_word = 64 / lane;
    words = (m + per_word - 1) / per_word;
    tops = 0;
    for (int bit = lane - 1; bit < 64; bit += lane) tops |= (uint64_t)1 << bit;

    uint64_t *rows = NEW(uint64_t, n * words), *modes = NEW(uint64_t, k * words);
    for (int i = 0; i < n; i++) pack(rows + i * words, run->x + i * m, m);
    if (strcmp(run->init, "given")) seed(run, rows, offset);
    for (int l = 0; l < k; l++) pack(modes + l * words, run->modes + l * m, m);

    int32_t *counts = NEW(int32_t, (size_t)k * offset[m]);
    int32_t *sizes = NEW(int32_t, k);
    int32_t *upper = NEW(int32_t, n);
    int32_t *lower = NEW(int32_t, n);
    int32_t *drift = NEW(int32_t, k);
    int32_t *labels = NEW(int32_t, n);
    char *dirty = NEW(char, k);
    for (int32_t turn = 0;; turn++) {
        int32_t moved = 0;
        int32_t widest = 0;
        int32_t second_widest = 0;
        int32_t drifter = 0;
        for (int l = 0; l < k; l++) {
            if (drift[l] > widest) second_widest = widest, widest = drift[l], drifter = l;
            else if (drift[l] > second_widest) second_widest = drift[l];
        }
        for (int start = 0; start < n; start += CHUNK) {
            int32_t moved_here = 0;
            int stop = start + CHUNK < n ? start + CHUNK : n;
            for (int i = start; i < stop; i++) {
                int old = labels[i];
                upper[i] += drift[old];
                lower[i] -= old == drifter ? second_widest : widest;
                if (turn > 0 && upper[i] < lower[i]) continue;
                int32_t nearest = 0;
                int32_t least = m + 1;
                int32_t next = m + 1;
                for (int l = 0; l < k; l++) {
                    int32_t d = distance(rows + i * words, modes + l * words, next);
                    if (d < least) next = least, least = d, nearest = l;
                    else if (d < next) next = d;
                }
                upper[i] = least;
                lower[i] = next;
                if (turn > 0 && nearest == old) continue;
                for (int j = 0; j < m; j++) {
                    size_t cell = offset[j] + run->x[i * m + j];
                    if (turn > 0) counts[(size_t)old * offset[m] + cell]--;
                    counts[(size_t)nearest * offset[m] + cell]++;
                }
                if (turn > 0) sizes[old]--;
                sizes[nearest]++;
                dirty[old] = 1;
                dirty[nearest] = 1;
                labels[i] = nearest;
                moved_here++;
            }
            moved += moved_here;
        }
        if (moved == 0) break;
        for (int l = 0; l < k; l++) {
            drift[l] = 0;
            if (!dirty[l] || sizes[l] == 0) continue;
            dirty[l] = 0;
            for (int j = 0; j < m; j++) {
                size_t f = (size_t)l * offset[m] + offset[j];
                int32_t best = 0;
                for (int a = 1; a < offset[j + 1] - offset[j]; a++)
                    if (counts[f + a] >= counts[f + best]) best = a;
                drift[l] += best != run->modes[l * m + j];
                run->modes[l * m + j] = best;
            }
            if (drift[l] > 0) pack(modes + l * words, run->modes + l * m, m);
        }
    }
    int64_t cost = 0;
    for (int i = 0; i < n; i++) {
        run->labels[i] = labels[i];
        cost += distance(rows + i * words, modes + labels[i] * words, m);
    }
    run->cost = cost;
    free(offset), free(rows), free(modes), free(counts), free(sizes);
    free(upper), free(lower), free(drift), free(labels), free(dirty);
    return DONE;
}
