#pragma once

#include <algorithm>

#include "core/methods/method.h"

namespace loopscope {

/// A descriptor with a short vector that does not change when the scan turns.
struct KeyedDescriptor : Descriptor {
    std::vector<float> key;
};

/// Shortlists KeyedDescriptors by the Euclidean distance between their keys.
class KeyIndex : public Index {
public:
    /// A descriptor may hold several keys, one after another. An entry is then found by any of
    /// them, and a query uses its first.
    explicit KeyIndex(int key_length, int keys_each = 1)
        : length_(key_length), keys_each_(keys_each), tree_(key_length) {}

    void add(const DescriptorPointer& descriptor) override {
        for (int i = 0; i < keys_each_; ++i) tree_.add(key_of(*descriptor, i));
    }

    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override {
        std::vector<Neighbour> nearest =
            tree_.nearest(key_of(query, 0), count * keys_each_, among * keys_each_);
        if (keys_each_ == 1) return nearest;
        std::vector<Neighbour> entries;
        std::vector<bool> is_listed(among);
        for (const auto& [key, distance] : nearest) {
            const int entry = key / keys_each_;
            if (!is_listed[entry] && std::ssize(entries) < count)
                entries.push_back({entry, distance});
            is_listed[entry] = true;
        }
        return entries;
    }

private:
    std::span<const float> key_of(const Descriptor& descriptor, int which) const {
        return std::span(static_cast<const KeyedDescriptor&>(descriptor).key)
            .subspan(which * length_, length_);
    }

    std::size_t length_;
    int keys_each_;
    GrowingTree tree_;
};

}  // namespace loopscope
