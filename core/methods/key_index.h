#pragma once

#include "core/methods/method.h"

namespace loopscope {

/// A descriptor with a short vector that does not change when the scan turns.
struct KeyedDescriptor : Descriptor {
    std::vector<float> key;
};

/// Shortlists KeyedDescriptors by the Euclidean distance between their keys.
class KeyIndex : public Index {
public:
    explicit KeyIndex(int key_length) : tree_(key_length) {}

    void add(const DescriptorPointer& descriptor) override {
        tree_.add(static_cast<const KeyedDescriptor&>(*descriptor).key);
    }

    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override {
        return tree_.nearest(static_cast<const KeyedDescriptor&>(query).key, count, among);
    }

private:
    GrowingTree tree_;
};

}  // namespace loopscope
