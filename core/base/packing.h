#pragma once

#include <array>
#include <string>
#include <tuple>
#include <type_traits>

namespace loopscope {

// Values as bytes, for one build to read back; it is no file format. A type that owns memory names
// its parts with `friend auto members_of(Type& one) { return std::tie(one.a, one.b); }`.

/// Walks a value's plain parts, and has `Side::bytes` write or read each.
template <typename Side>
class PackingWalk {
public:
    template <typename Value>
    void walk(Value& value) {
        if constexpr (requires { members_of(value); }) {
            walk_each(members_of(value));
        } else if constexpr (std::is_trivially_destructible_v<Value>) {
            static_assert(!std::is_pointer_v<Value>);
            side().bytes(&value, sizeof value);
        } else if constexpr (requires { value.rows(); }) {
            std::array size = {value.rows(), value.cols()};
            walk(size);
            value.resize(size[0], size[1]);
            side().bytes(value.data(), value.size() * sizeof *value.data());
        } else if constexpr (requires { value.resize(0); }) {
            walk_list(value);
        } else {
            for (auto& item : value) walk(item);
        }
    }

    template <typename... Values>
    void walk_each(std::tuple<Values&...> values) {
        std::apply([this](auto&... value) { (walk(value), ...); }, values);
    }

private:
    Side& side() { return static_cast<Side&>(*this); }

    template <typename List>
    void walk_list(List& list) {
        std::size_t size = list.size();
        walk(size);
        list.resize(size);
        if constexpr (std::is_trivially_destructible_v<typename List::value_type>) {
            side().bytes(list.data(), size * sizeof list[0]);
        } else {
            for (auto& item : list) walk(item);
        }
    }
};

struct Packer : PackingWalk<Packer> {
    std::string packed;

    void bytes(const void* data, std::size_t count);
};

struct Unpacker : PackingWalk<Unpacker> {
    std::string_view rest;

    void bytes(void* data, std::size_t count);
};

template <typename... Values>
std::string pack(const Values&... values) {
    Packer packer;
    // Packing resizes each value to the size that it has, and so changes none.
    packer.walk_each(std::tie(const_cast<Values&>(values)...));
    return std::move(packer.packed);
}

template <typename... Values>
void unpack(std::string_view bytes, Values&... values) {
    Unpacker{{}, bytes}.walk_each(std::tie(values...));
}

}  // namespace loopscope
