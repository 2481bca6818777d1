#pragma once

#include <string>

#include "core/base/packing.h"
#include "core/methods/method.h"

namespace loopscope {

/// A method whose descriptors go into the disk cache. They name their parts as core/base/packing.h
/// says.
template <typename Kind>
class SerialisableMethod : public Method {
public:
    std::string serialise(const Descriptor& descriptor) const override {
        return pack(static_cast<const Kind&>(descriptor));
    }

    DescriptorPointer deserialise(std::string_view bytes) const override {
        auto descriptor = std::make_shared<Kind>();
        unpack(bytes, *descriptor);
        return descriptor;
    }
};

}  // namespace loopscope
