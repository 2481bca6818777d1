#include "core/geometry/hnsw_index.h"

// Its vector code reads one link past the end of a list, to prefetch it.
#define NO_MANUAL_VECTORIZATION
#include <hnswlib/hnswlib.h>
#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

constexpr std::size_t kFirstCapacity = 1024;
constexpr std::size_t kLinks = 16;
constexpr std::size_t kBreadth = 100;  // of a search, also when adding

float squared_distance(const void* a, const void* b, const void* dimensions) {
    const auto key = [&](const void* values) {
        return Eigen::VectorXf::Map(
            static_cast<const float*>(values),
            static_cast<Eigen::Index>(*static_cast<const std::size_t*>(dimensions)));
    };
    return (key(a) - key(b)).squaredNorm();
}

struct KeySpace : hnswlib::L2Space {
    using L2Space::L2Space;
    hnswlib::DISTFUNC<float> get_dist_func() override { return squared_distance; }
};

}  // namespace

struct HnswIndex::Graph {
    explicit Graph(int dimensions)
        : space(dimensions), index(&space, kFirstCapacity, kLinks, kBreadth) {
        index.setEf(kBreadth);
    }

    KeySpace space;
    hnswlib::HierarchicalNSW<float> index;
};

HnswIndex::HnswIndex(int dimensions) : graph_(std::make_unique<Graph>(dimensions)) {}

HnswIndex::~HnswIndex() = default;

int HnswIndex::size() const {
    return static_cast<int>(graph_->index.cur_element_count);
}

void HnswIndex::add(std::span<const float> key) {
    auto& index = graph_->index;
    if (index.cur_element_count == index.max_elements_) index.resizeIndex(2 * index.max_elements_);
    index.addPoint(key.data(), index.cur_element_count);
}

std::vector<Neighbour> HnswIndex::nearest(std::span<const float> key, int count, int among) const {
    std::vector<Neighbour> found;
    for (auto heap = graph_->index.searchKnn(key.data(), count + std::max(size() - among, 0));
         !heap.empty(); heap.pop()) {
        const auto [squared, entry] = heap.top();
        if (static_cast<int>(entry) < among)
            found.push_back({static_cast<int>(entry), std::sqrt(squared)});
    }
    std::ranges::reverse(found);
    found.resize(std::min<std::size_t>(found.size(), count));
    return found;
}

}  // namespace loopscope
