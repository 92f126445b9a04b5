// An FIR filter of 16-bit samples and s16f15 taps in scalar C: the speed baseline for the model of fir.
// cc -O3 -fno-tree-vectorize fir.c && ./a.out TAP...   takes the 63 codes, and prints millions of samples per CPU second.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { TAPS = 63, BLOCK = 4096, ROUNDS = 5000 };
static int64_t taps[TAPS], x[BLOCK + TAPS - 1], y[BLOCK];

__attribute__((noipa)) static void filter(void) {
  for (int n = 0; n < BLOCK; n++) {
    int64_t sum = 1 << 14;
#pragma GCC unroll 9 // the fastest of 1, 4, 9 and 63
    for (int i = 0; i < TAPS; i++) sum += taps[i] * x[n + TAPS - 1 - i];
    sum >>= 15;
    y[n] = sum > 32767 ? 32767 : sum < -32768 ? -32768 : sum;
  }
}

int main(int argc, char** argv) {
  if (argc != TAPS + 1) return 2;
  for (int i = 0; i < TAPS; i++) taps[i] = atoll(argv[i + 1]);
  for (int n = 0; n < BLOCK + TAPS - 1; n++) x[n] = rand() % 65536 - 32768;
  clock_t start = clock();
  for (int r = 0; r < ROUNDS; r++) filter();
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  int64_t checksum = 0;
  for (int n = 0; n < BLOCK; n++) checksum += y[n];
  printf("%.1f (checksum %lld)\n", 1e-6 * BLOCK * ROUNDS / seconds, (long long)checksum);
}
