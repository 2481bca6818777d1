#include "core/base/packing.h"

#include <cstring>
#include <stdexcept>

namespace loopscope {

void Packer::bytes(const void* data, std::size_t count) {
    if (count > 0) packed.append(static_cast<const char*>(data), count);
}

void Unpacker::bytes(void* data, std::size_t count) {
    if (count > rest.size()) throw std::logic_error("these bytes were packed from another type");
    if (count > 0) std::memcpy(data, rest.data(), count);
    rest.remove_prefix(count);
}

}  // namespace loopscope
