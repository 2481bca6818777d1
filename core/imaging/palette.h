#pragma once

#include <cstdint>

namespace loopscope {

/// The kind of colour map that suits a quantity. All run evenly in perceived lightness.
enum class Palette {
    height,      // dark violet through teal to yellow
    magnitude,   // black through purple and orange to cream
    difference,  // blue through near-white to red; zero in the middle
    grey,
    cyclic  // for orientations 0° … 180°: yellow, green, blue, red and yellow again; none below 0°
};

struct Rgb {
    std::uint8_t red = 0;
    std::uint8_t green = 0;
    std::uint8_t blue = 0;
};

/// The colour of a cell that holds nothing.
constexpr Rgb kVoidColour = {18, 20, 26};

/// The colour of a cell with no value. It is in none of the colour maps.
constexpr Rgb kUnknownColour = {96, 102, 114};

/// The colour at `share` of the map; shares outside 0 … 1 take the colour of that end.
Rgb palette_colour(Palette palette, float share);

}  // namespace loopscope
