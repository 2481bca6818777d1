#include "core/io/scans/bin_detection.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/scans/helipr_bin.h"

namespace loopscope {
namespace {

constexpr std::size_t kSampled = 4000;
constexpr std::size_t kFewestValues = 200;  // to say anything of their pattern
constexpr std::size_t kBlockValues = 60;
constexpr std::size_t kLongestLag = 7;
constexpr double kNearlyAll = 0.9;
constexpr std::size_t kSubmapBytes = std::size_t{4096} * 24;

/// The file as numbers of one type.
template <typename Number>
class Numbers {
public:
    explicit Numbers(std::string_view bytes) : bytes_(bytes) {}

    std::size_t size() const { return bytes_.size() / sizeof(Number); }

    double at_byte(std::size_t offset) const {
        Number value;
        std::memcpy(&value, &bytes_[offset], sizeof value);
        return value;
    }
    double operator[](std::size_t i) const { return at_byte(i * sizeof(Number)); }

    /// The share of the records of this size that begin with a believable x, y and z. The bits of
    /// other values mostly give absurdly large or small numbers.
    double share_of_points(std::size_t record_bytes) const {
        double seen = 0;
        double believable = 0;
        for_some(bytes_.size() / record_bytes, [&](std::size_t record) {
            Eigen::Array3d sizes;
            for (int axis = 0; axis < 3; ++axis)
                sizes[axis] = std::abs(at_byte(record * record_bytes + axis * sizeof(Number)));
            if ((sizes == 0).all() || sizes.isNaN().any()) return;  // a missing return
            seen += 1;
            believable += (sizes < 1e7 || sizes.isInf()).all() && sizes.maxCoeff() > 1e-4 &&
                          (sizes == 0 || sizes > 1e-19).all();
        });
        return seen > 0 ? believable / seen : 1;
    }

    /// How much values differ from those `lag` further on. It is least at the length of a record,
    /// where like meets like.
    double unlikeness(std::size_t lag) const {
        if (blocks_.empty()) squeeze_blocks();
        double sum = 0;
        for (const Block& block : blocks_) {
            for (std::size_t i = 0; i < kBlockValues; ++i)
                sum += std::abs(block[i] - block[i + lag]);
        }
        return sum;
    }

    double negative_share(std::size_t first, std::size_t step, std::size_t count) const {
        double negative = 0;
        for_some(count, [&](std::size_t i) { negative += (*this)[first + i * step] < 0; });
        return negative / static_cast<double>(std::clamp<std::size_t>(count, 1, kSampled));
    }

    template <typename Visit>
    static void for_some(std::size_t count, const Visit& visit) {
        const std::size_t visited = std::min(count, kSampled);
        for (std::size_t i = 0; i < visited; ++i) visit(i * count / visited);
    }

private:
    using Block = std::array<double, kBlockValues + kLongestLag>;

    void squeeze_blocks() const {
        for_some((size() - kFewestValues / 10) / kBlockValues, [&](std::size_t block) {
            for (std::size_t i = kBlockValues * block; double& squeezed : blocks_.emplace_back()) {
                const double value = (*this)[i++];
                squeezed = std::abs(value) < 1e8 ? std::asinh(value) : 0;
            }
        });
    }

    std::string_view bytes_;
    mutable std::vector<Block> blocks_;  // These are made when they are first needed.
};

/// The number of values in a record, of those offered, if one stands out; else 0.
template <typename Number>
std::size_t record_length(const Numbers<Number>& values, const std::vector<std::size_t>& lengths) {
    if (values.size() < kFewestValues) return 0;
    std::vector<std::pair<double, std::size_t>> ranked;
    for (const std::size_t length : lengths) ranked.emplace_back(values.unlikeness(length), length);
    std::ranges::sort(ranked);
    return ranked[0].first < 0.85 * ranked[1].first ? ranked[0].second : 0;
}

/// Where the values show no pattern, the size and the sign of a supposed intensity are left.
template <typename Number>
std::string triples_or_quadruples(const Numbers<Number>& values, const std::string& triples,
                                  const std::string& quadruples, const fs::path& file) {
    if (values.size() % 3 != 0) return quadruples;
    if (values.size() % 4 != 0 || values.negative_share(3, 4, values.size() / 4) > 0.05)
        return triples;
    if (values.size() < kFewestValues || values.negative_share(0, 1, values.size()) > 0.05)
        return quadruples;
    throw InputError(file, fmt::format("could be {0} (x, y, z, intensity) or {1} (x, y, z); its "
                                       "content does not tell. Give --format {0} or --format {1}.",
                                       quadruples, triples));
}

/// Where a 2-D LiDAR's x and y alternate, each value is most like the next but one.
template <typename Number>
bool are_pairs(const Numbers<Number>& values) {
    return values.size() % 2 == 0 && record_length<Number>(values, {1, 2, 3, 4, 5}) == 2 &&
           values.unlikeness(2) < values.unlikeness(1) / 2;
}

bool is_by_field(const Numbers<float>& values) {
    const std::size_t points = values.size() / 4;
    return values.size() >= kFewestValues && values.size() % 4 == 0 &&
           values.negative_share(3 * points, 1, points) == 0 &&
           values.negative_share(3, 4, points) > 0.02 &&
           values.unlikeness(1) <
               1.25 * std::min({values.unlikeness(3), values.unlikeness(4), values.unlikeness(5)});
}

std::string float32_format(const Numbers<float>& values, const fs::path& file) {
    if (are_pairs(values)) return "float32-xy";
    if (is_by_field(values)) return "oxford";
    const std::size_t length = record_length<float>(values, {3, 4, 5});
    if (length != 4 && record_length<float>(values, {3, 4, 5, 6, 7}) > 5 &&
        values.unlikeness(3) > 2 * std::min(values.unlikeness(6), values.unlikeness(7))) {
        throw InputError(
            file,
            "seems to have six or more float32 values a point, which no .bin format here has. Save "
            "the scans as .pcd, .ply or .npy, or name the format with --format.");
    }
    if (length != 0) return length == 3 ? "float32-xyz" : length == 4 ? "kitti" : "nuscenes";
    return triples_or_quadruples(values, "float32-xyz", "kitti", file);
}

std::string float64_format(const Numbers<double>& values, const fs::path& file) {
    bool is_submap = values.size() * sizeof(double) == kSubmapBytes;
    for (std::size_t i = 0; is_submap && i < values.size(); ++i)
        is_submap = std::abs(values[i]) <= 1;
    if (is_submap) return "pointnetvlad";
    if (are_pairs(values)) return "float64-xy";
    const std::size_t length = record_length<double>(values, {3, 4});
    if (length != 0) return length == 3 ? "float64-xyz" : "float64-xyzi";
    return triples_or_quadruples(values, "float64-xyz", "float64-xyzi", file);
}

/// Heights lie within 60 m, and the last byte numbers one of 32 lasers.
bool is_nclt(std::string_view bytes) {
    const Numbers<std::uint16_t> words(bytes);
    double fitting = 0;
    Numbers<float>::for_some(bytes.size() / 8, [&](std::size_t i) {
        fitting += words[4 * i] <= 40'000 && words[4 * i + 1] <= 40'000 &&
                   std::abs(words[4 * i + 2] - 20'000) < 12'000 && words[4 * i + 3] < 32 * 256;
    });
    return fitting > kNearlyAll * static_cast<double>(std::min(bytes.size() / 8, kSampled));
}

}  // namespace

std::string detect_bin_format(const fs::path& file) {
    if (lower_case(file.string()).ends_with(".pcd.bin")) return "nuscenes";
    const std::string bytes = read_file(file);
    if (is_nclt(bytes)) return "nclt";

    const Numbers<float> floats(bytes);
    const Numbers<double> doubles(bytes);
    // Pairs of floats can pass for doubles, but half of a double is seldom a believable float.
    const double float_share = std::max(
        {floats.share_of_points(12), floats.share_of_points(16), floats.share_of_points(20)});
    if (float_share < kNearlyAll &&
        std::max(doubles.share_of_points(24), doubles.share_of_points(32)) >= kNearlyAll)
        return float64_format(doubles, file);
    if (float_share >= kNearlyAll) return float32_format(floats, file);

    for (const auto& [name, layout] : {std::pair("helipr-ouster", &kHeliprOuster),
                                       {"helipr-velodyne", &kHeliprVelodyne},
                                       {"helipr-avia", &kHeliprAvia},
                                       {"helipr-aeva", &kHeliprAeva},
                                       {"helipr-aeva-early", &kHeliprEarlyAeva}}) {
        if (bytes.size() >= layout->bytes && floats.share_of_points(layout->bytes) >= kNearlyAll)
            return name;
    }
    throw InputError(
        file,
        "holds no points in a form that Loopscope knows, such as float32 x, y, z, intensity. If "
        "the file is damaged, copy it again; else name its format with --format.");
}

}  // namespace loopscope
