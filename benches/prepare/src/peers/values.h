#include <stdint.h>
#include <stdlib.h>

typedef struct { uint32_t kind; uint64_t value; } Token;
typedef struct Node { uint64_t label; struct Node *children[3]; } Node;

static inline uint64_t mix(uint64_t sum, uint64_t value) { return sum * 31 + value; }

static inline Node *node3(uint64_t label, Node *a, Node *b, Node *c) {
    Node *node = malloc(sizeof *node);
    if (!node) abort();
    *node = (Node){ label, { a, b, c } };
    return node;
}
#define node2(label, a, b) node3(label, a, b, 0)
#define node1(label, a) node3(label, a, 0, 0)
#define node0(label) node3(label, 0, 0, 0)
