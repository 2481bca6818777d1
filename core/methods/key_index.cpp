#include "core/methods/key_index.h"

#include <set>
#include <span>
#include <vector>

namespace loopscope {

KeyIndex::KeyIndex(int key_length, int keys_each)
    : length_(key_length), keys_each_(keys_each), tree_(key_length), graph_(key_length) {}

std::span<const float> KeyIndex::key_of(const Descriptor& descriptor, int which) const {
    return std::span(static_cast<const KeyedDescriptor&>(descriptor).key)
        .subspan(which * length_, length_);
}

void KeyIndex::add(const DescriptorPointer& descriptor) {
    entries_.push_back(descriptor);
    const auto entries = static_cast<int>(entries_.size());
    for (int i = 0; entries <= kExactUpTo && i < keys_each_; ++i) tree_.add(key_of(*descriptor, i));
    while (graph_.size() < entries_due_in_graph(entries, kExactUpTo) * keys_each_)
        graph_.add(key_of(*entries_[graph_.size() / keys_each_], graph_.size() % keys_each_));
}

std::vector<Neighbour> KeyIndex::shortlist(const Descriptor& query, int count, int among) const {
    const auto search = [&](const auto& keys) {
        return keys.nearest(key_of(query, 0), count * keys_each_, among * keys_each_);
    };
    std::vector<Neighbour> nearest = among <= kExactUpTo ? search(tree_) : search(graph_);
    if (keys_each_ == 1) return nearest;
    std::vector<Neighbour> entries;
    std::set<int> listed;
    for (const auto& [key, distance] : nearest) {
        if (std::ssize(entries) < count && listed.insert(key / keys_each_).second)
            entries.push_back({key / keys_each_, distance});
    }
    return entries;
}

}  // namespace loopscope
