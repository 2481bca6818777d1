#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "core/geometry/incremental_kd_tree.h"

namespace loopscope {

/// Finds near vectors among very many in logarithmic time, by hnswlib. It may miss some, but the
/// same additions always give the same answers.
class HnswIndex {
public:
    explicit HnswIndex(int dimensions);
    ~HnswIndex();

    void add(std::span<const float> key);
    int size() const;

    /// Like IncrementalKdTree::nearest. It is quick only while few entries lie beyond `among`.
    std::vector<Neighbour> nearest(std::span<const float> key, int count, int among) const;

private:
    struct Graph;
    std::unique_ptr<Graph> graph_;
};

/// How many of a database's entries should be in its HNSW index, if it is searched exactly up to a
/// limit. The index catches up over the last quarter before the limit, so that no addition is slow.
inline int entries_due_in_graph(int entries, int exact_up_to) {
    return entries > exact_up_to ? entries : std::max(4 * entries - 3 * exact_up_to, 0);
}

}  // namespace loopscope
