#include "core/methods/bvmatch/bvft.h"

#include <cmath>

#include "core/geometry/pose.h"

namespace loopscope::bvmatch {
namespace {

constexpr int kBlockPx = 4;  // the Gaussian window is so wide that it may be even over a block
constexpr int kMostBins = 8;

using Weights = Eigen::Array<float, 2 * kMostBins, 1>;

/// Sums wrap round, but the difference that gives one square's count is still exact.
using Counts = Eigen::Array<std::uint16_t, kMostBins, 1>;

/// The map turned about its origin until one orientation runs down the rows, and relabelled to
/// suit. All keypoints of that orientation cut their patches from it.
class TurnedMap {
public:
    TurnedMap(const IndexMap& map, int orientation, const BvftDesign& design)
        : labels_(map.labels),
          cosine_(static_cast<float>(std::cos(kPi * orientation / map.orientations))),
          sine_(static_cast<float>(std::sin(kPi * orientation / map.orientations))),
          square_px_(design.patch_px / kSquaresASide) {
        for (int label = 0; label < map.orientations; ++label) {
            bins_[label] =
                static_cast<std::int8_t>((label - orientation + map.orientations) %
                                         map.orientations * design.bins / map.orientations);
        }
    }

    int square_px() const { return square_px_; }
    int patch_px() const { return square_px_ * kSquaresASide; }

    /// Pixel (i, j) is centred on (i + ½, j + ½), so that a patch of even size centres on its
    /// keypoint.
    Eigen::Vector2i patch_corner(const Corner& keypoint) const {
        const auto row = static_cast<float>(keypoint.row);
        const auto column = static_cast<float>(keypoint.column);
        return {std::lround(cosine_ * row + sine_ * column) - patch_px() / 2,
                std::lround(cosine_ * column - sine_ * row) - patch_px() / 2};
    }

    std::int8_t bin_at(int i, int j) const {
        const float a = static_cast<float>(i) + 0.5F;
        const float b = static_cast<float>(j) + 0.5F;
        const float row = cosine_ * a - sine_ * b + 0.49F;
        const float column = sine_ * a + cosine_ * b + 0.49F;
        const auto side = static_cast<float>(labels_.rows());
        if (row < 0 || column < 0 || row >= side || column >= side) return kNoLabel;
        const std::int8_t label = labels_(static_cast<int>(row), static_cast<int>(column));
        return label == kNoLabel ? kNoLabel : bins_[label];
    }

private:
    const Labels& labels_;
    float cosine_;
    float sine_;
    int square_px_;
    std::array<std::int8_t, std::size_t{2} * kMostBins> bins_{};
};

/// Summed-area tables of the bins over a box of the turned map.
class BinSums {
public:
    BinSums(const TurnedMap& turned, const Eigen::AlignedBox2i& box)
        : origin_(box.min()), stride_(box.sizes().y() + 1) {
        static const auto kOneOf = [] {  // indexed by bin + 1, so that no label adds nothing
            std::array<Counts, kMostBins + 1> ones;
            for (int bin = -1; bin < kMostBins; ++bin)
                ones[bin + 1] =
                    Counts::NullaryExpr([=](Eigen::Index i) { return std::uint16_t{i == bin}; });
            return ones;
        }();
        sums_.resize(static_cast<std::size_t>(box.sizes().x() + 1) * stride_);
        std::fill_n(sums_.begin(), stride_, Counts::Zero());
        for (int i = 0; i < box.sizes().x(); ++i) {
            Counts* above = &sums_[static_cast<std::size_t>(i) * stride_];
            Counts in_row = above[stride_] = Counts::Zero();
            for (int j = 0; j < box.sizes().y(); ++j) {
                in_row += kOneOf[turned.bin_at(origin_.x() + i, origin_.y() + j) + 1];
                above[stride_ + j + 1] = above[j + 1] + in_row;
            }
        }
    }

    Counts square(const Eigen::Vector2i& corner, int side) const {
        const Counts* top = &sums_[(corner.x() - origin_.x()) * stride_ + corner.y() - origin_.y()];
        const Counts* bottom = top + static_cast<std::ptrdiff_t>(side) * stride_;
        return bottom[side] - bottom[0] - top[side] + top[0];
    }

private:
    Eigen::Vector2i origin_;
    int stride_;
    std::vector<Counts> sums_;
};

}  // namespace

std::vector<int> dominant_orientations(const IndexMap& map, const std::vector<Corner>& keypoints,
                                       const BvftDesign& design) {
    const auto size = static_cast<int>(map.labels.rows());
    const int side = (size + kBlockPx - 1) / kBlockPx;
    std::vector<Weights> blocks(static_cast<std::size_t>(side) * side, Weights::Zero());
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            const std::int8_t label = map.labels(row, column);
            if (label == kNoLabel) continue;
            blocks[row / kBlockPx * side + column / kBlockPx][label] +=
                design.weighted ? map.strength(row, column) : 1;
        }
    }

    const int reach = design.patch_px / 2 / kBlockPx;
    const Eigen::ArrayXf window =
        (-0.5F * Eigen::ArrayXf::LinSpaced(2 * reach + 1, -1, 1).square()).exp();  // σ = J / 2
    std::vector<int> orientations;
    for (const Corner& keypoint : keypoints) {
        const int row = keypoint.row / kBlockPx;
        const int column = keypoint.column / kBlockPx;
        Weights histogram = Weights::Zero();
        for (int i = std::max(-reach, -row); i <= std::min(reach, side - 1 - row); ++i) {
            // A disc and not the paper's square, whose corners would change as the scan turns.
            const auto across = static_cast<int>(std::sqrt(reach * reach - i * i));
            for (int j = std::max(-across, -column); j <= std::min(across, side - 1 - column);
                 ++j) {
                histogram +=
                    window[i + reach] * window[j + reach] * blocks[(row + i) * side + column + j];
            }
        }
        const int count = map.orientations;
        int peak = 0;
        histogram.head(count).maxCoeff(&peak);
        // Where labels merge in pairs, the peak's stronger neighbour must share its bin.
        const int before = (peak + count - 1) % count;
        orientations.push_back(
            count > design.bins && histogram[before] > histogram[(peak + 1) % count] ? before
                                                                                     : peak);
    }
    return orientations;
}

Labels turned_patch(const IndexMap& map, const Corner& keypoint, int orientation,
                    const BvftDesign& design) {
    const TurnedMap turned(map, orientation, design);
    const Eigen::Vector2i corner = turned.patch_corner(keypoint);
    return Labels::NullaryExpr(turned.patch_px(), turned.patch_px(),
                               [&](Eigen::Index i, Eigen::Index j) {
                                   return turned.bin_at(corner.x() + static_cast<int>(i),
                                                        corner.y() + static_cast<int>(j));
                               });
}

Bvft describe_keypoints(const IndexMap& map, const std::vector<Corner>& keypoints,
                        const std::vector<int>& orientations, const BvftDesign& design) {
    Bvft descriptors(keypoints.size(), kSquaresASide * kSquaresASide * design.bins);
    for (int orientation = 0; orientation < map.orientations; ++orientation) {
        const TurnedMap turned(map, orientation, design);
        Eigen::AlignedBox2i box;
        for (std::size_t k = 0; k < keypoints.size(); ++k) {
            if (orientations[k] == orientation) box.extend(turned.patch_corner(keypoints[k]));
        }
        if (box.isEmpty()) continue;
        box.max().array() += turned.patch_px();
        const BinSums sums(turned, box);
        for (Eigen::Index k = 0; k < descriptors.rows(); ++k) {
            if (orientations[k] != orientation) continue;
            const Eigen::Vector2i corner = turned.patch_corner(keypoints[k]);
            for (int square = 0; square < kSquaresASide * kSquaresASide; ++square) {
                const Eigen::Vector2i step(square / kSquaresASide, square % kSquaresASide);
                const Counts counts =
                    sums.square(corner + turned.square_px() * step, turned.square_px());
                for (int bin = 0; bin < design.bins; ++bin)
                    descriptors(k, square * design.bins + bin) = counts[bin];
            }
            descriptors.row(k) /= std::max(descriptors.row(k).matrix().norm(), 1.0F);
        }
    }
    return descriptors;
}

}  // namespace loopscope::bvmatch
