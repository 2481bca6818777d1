#include "core/imaging/palette.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace loopscope {
namespace {

using Stops = std::array<std::uint32_t, 17>;

// Even samples of viridis and magma (van der Walt and Smith, CC0) and of Moreland's cool-warm map.
constexpr Stops kViridis = {0x440154, 0x48186A, 0x472D7B, 0x424086, 0x3B528B, 0x33638D,
                            0x2C728E, 0x26828E, 0x21918C, 0x1FA088, 0x28AE80, 0x3FBC73,
                            0x5EC962, 0x84D44B, 0xADDC30, 0xD8E219, 0xFDE725};
constexpr Stops kMagma = {0x000004, 0x0A0822, 0x1D1147, 0x36106B, 0x51127C, 0x6A1C81,
                          0x832681, 0x9C2E7F, 0xB73779, 0xD0416F, 0xE75263, 0xF56B5C,
                          0xFC8961, 0xFEA772, 0xFEC488, 0xFDE2A3, 0xFCFDBF};
constexpr Stops kCoolWarm = {0x3B4CC0, 0x4E68D8, 0x6282EA, 0x779AF7, 0x8DB0FE, 0xA3C2FE,
                             0xB9D0F9, 0xCCD9ED, 0xDDDCDC, 0xECD3C5, 0xF5C4AC, 0xF7B093,
                             0xF4987A, 0xEB7D62, 0xDD5F4B, 0xCA3B37, 0xB40426};

// A circle of hues in Oklch, lightest at yellow so that opposite hues differ in lightness too.
constexpr Stops kWheel = {0xE1C661, 0xBECF6D, 0x8FCF81, 0x57C696, 0x00B7A9, 0x00A3B6,
                          0x008FBF, 0x3E7DC2, 0x636FC0, 0x8368BA, 0xA368B1, 0xC36FA4,
                          0xDE7B94, 0xF38E82, 0xFBA26F, 0xF6B762, 0xE1C661};

}  // namespace

Rgb palette_colour(Palette palette, float share) {
    const float inside = share > 0 ? std::min(share, 1.0F) : 0;
    if (palette == Palette::cyclic && share < 0) return kVoidColour;
    if (palette == Palette::grey) {
        const auto level = static_cast<std::uint8_t>(255 * inside);
        return {level, level, level};
    }
    const Stops& stops = palette == Palette::height      ? kViridis
                         : palette == Palette::magnitude ? kMagma
                         : palette == Palette::cyclic    ? kWheel
                                                         : kCoolWarm;
    const float place = inside * (stops.size() - 1);
    const std::size_t stop = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    const auto channel = [&](int bits) {
        const auto low = static_cast<float>(stops[stop] >> bits & 0xFF);
        const auto high = static_cast<float>(stops[stop + 1] >> bits & 0xFF);
        return static_cast<std::uint8_t>(low + (high - low) * (place - static_cast<float>(stop)));
    };
    return {channel(16), channel(8), channel(0)};
}

}  // namespace loopscope
