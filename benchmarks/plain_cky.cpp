// The baseline of viterbi.py: a plain, exhaustive, scalar Viterbi CKY in 64-bit floats.
// It reads a binarised grammar in NLTK's format, with a rule a line, as grammar.py writes it.
//
//     plain-cky GRAMMAR SENTENCES [TREES]
//
// For each sentence it prints the line's number, a tab, and the log probability or `none`.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>
using namespace std;
static const double NONE = -INFINITY;

struct Bin {
  int right, parent;
  double lp;
};

struct Un {
  int parent;
  double lp;
};

struct ByParent {
  int left, right;
  double lp;
};

unordered_map<string, int> ids;
vector<string> names;

int id(const string& s) {
  auto r = ids.emplace(s, names.size());
  if (r.second) names.push_back(s);
  return r.first->second;
}

double now() {
  return chrono::duration<double>(chrono::steady_clock::now().time_since_epoch()).count();
}

int N, n;
vector<double> chart;
vector<int> via;
vector<string> words;
vector<vector<ByParent>> byParent;

size_t at(int i, int j) { return (size_t)j * (j - 1) / 2 + i; }

void tree(int a, int i, int j, string& out) {  // binary back-pointers are recomputed
  out += "(" + names[a] + " ";
  int u = via[at(i, j) * N + a];
  if (u >= 0)
    tree(u, i, j, out);
  else if (j == i + 1)
    out += words[i];
  else {
    double best = NONE;
    int bk = 0;
    ByParent br{};
    for (int k = i + 1; k < j; k++)
      for (auto& r : byParent[a]) {
        double s = chart[at(i, k) * N + r.left] + chart[at(k, j) * N + r.right] + r.lp;
        if (s > best) best = s, bk = k, br = r;
      }
    tree(br.left, i, bk, out);
    out += " ";
    tree(br.right, bk, j, out);
  }
  out += ")";
}

int main(int argc, char** argv) {
  double t0 = now();
  ifstream g(argv[1]);
  string line;
  vector<pair<int, Bin>> bs;
  vector<pair<int, Un>> us;
  unordered_map<string, vector<Un>> lex;
  while (getline(g, line)) {
    istringstream s(line);
    vector<string> f;
    for (string w; s >> w;) f.push_back(w);
    int a = id(f[0]);
    double lp = log(stod(f.back().substr(1)));
    if (f[2][0] == '\'' || f[2][0] == '"')
      lex[f[2].substr(1, f[2].size() - 2)].push_back({a, lp});
    else if (f.size() == 4)
      us.push_back({id(f[2]), {a, lp}});
    else {
      int l = id(f[2]), r = id(f[3]);
      bs.push_back({l, {r, a, lp}});
    }
  }
  N = names.size();
  int root = ids.at("ROOT");
  byParent.resize(N);
  sort(bs.begin(), bs.end(), [](auto& x, auto& y) {
    return tie(x.first, x.second.right, x.second.parent) <
           tie(y.first, y.second.right, y.second.parent);
  });
  vector<Bin> bin;
  vector<int> start(N + 1);
  for (auto& b : bs) {
    bin.push_back(b.second);
    start[b.first + 1]++;
    byParent[b.second.parent].push_back({b.first, b.second.right, b.second.lp});
  }
  for (int a = 0; a < N; a++) start[a + 1] += start[a];
  double t1 = now();
  ifstream in(argv[2]);
  int count = 0, failed = 0;
  vector<vector<int>> lefts;
  ofstream trees;
  if (argc > 3) trees.open(argv[3]);
  while (getline(in, line)) {
    istringstream s(line);
    words.clear();
    for (string w; s >> w;) words.push_back(w);
    n = words.size();
    size_t cells = (size_t)n * (n + 1) / 2;
    chart.assign(cells * N, NONE);
    via.assign(cells * N, -1);
    if (lefts.size() < cells) lefts.resize(cells);
    for (int len = 1; len <= n; len++)
      for (int i = 0, j = len; j <= n; i++, j++) {
        double* c = &chart[at(i, j) * N];
        int* v = &via[at(i, j) * N];
        if (len == 1)
          for (auto& e : lex[words[i]]) c[e.parent] = e.lp;
        for (int k = i + 1; k < j; k++) {
          const double *L = &chart[at(i, k) * N], *R = &chart[at(k, j) * N];
          for (int l : lefts[at(i, k)]) {
            double ls = L[l];
            for (const Bin *r = &bin[start[l]], *e = bin.data() + start[l + 1]; r < e; r++) {
              double rs = R[r->right];
              if (rs == NONE) continue;
              double x = ls + rs + r->lp;
              if (x > c[r->parent]) c[r->parent] = x;
            }
          }
        }
        for (bool changed = true; changed;) {
          changed = false;  // unary closure, to a fixed point
          for (auto& u : us) {
            double x = c[u.first] + u.second.lp;
            if (x > c[u.second.parent])
              c[u.second.parent] = x, v[u.second.parent] = u.first, changed = true;
          }
        }
        auto& p = lefts[at(i, j)];
        p.clear();
        for (int a = 0; a < N; a++)
          if (start[a] < start[a + 1] && c[a] != NONE) p.push_back(a);
      }
    double best = n ? chart[at(0, n) * N + root] : NONE;
    string out;
    count++;
    if (best == NONE)
      printf("%d\tnone\n", count), failed++;
    else
      printf("%d\t%.10f\n", count, best), tree(root, 0, n, out);
    if (argc > 3) trees << out << "\n";
  }
  double t2 = now();
  fprintf(stderr, "load %.3f s; %d sentences (%d none) in %.3f s = %.1f sent/s\n", t1 - t0, count,
          failed, t2 - t1, count / (t2 - t1));
}
