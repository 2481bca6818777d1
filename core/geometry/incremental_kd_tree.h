#pragma once

#include <memory>
#include <span>
#include <vector>

namespace loopscope {

struct Neighbour {
    int entry = 0;  // in the order of adding
    float distance = 0;
};

/// A k-d tree over vectors of one length, to which entries are added one by one.
class IncrementalKdTree {
public:
    explicit IncrementalKdTree(int dimensions);
    ~IncrementalKdTree();

    void add(std::span<const float> key);
    int size() const;

    /// The `count` nearest of the first `among` entries, nearest first; a tie goes to the earlier
    /// entry. The search is exact, and may run on several threads at once.
    std::vector<Neighbour> nearest(std::span<const float> key, int count, int among) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

}  // namespace loopscope
