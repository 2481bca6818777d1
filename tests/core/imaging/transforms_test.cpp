#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <complex>

#include "core/base/random.h"
#include "core/geometry/pose.h"
#include "core/imaging/corners.h"
#include "core/imaging/dot_products.h"
#include "core/imaging/log_gabor.h"
#include "core/imaging/peak.h"
#include "core/imaging/radon.h"

namespace loopscope::test {
namespace {

using Complex = std::complex<double>;

Image sparse_image(int size, int seed) {
    Random random(seed);
    return Image::NullaryExpr(size, size, [&] {
        return random.chance(0.15) ? static_cast<float>(random.uniform(0, 255)) : 0.0F;
    });
}

/// Equation 2 of RING, line by line, with a triangle one pixel wide for the delta function.
double direct_line_sum(const Image& image, double angle_deg, double offset) {
    const double centre = static_cast<double>(image.rows() - 1) / 2;
    double sum = 0;
    for (int row = 0; row < image.rows(); ++row) {
        for (int column = 0; column < image.cols(); ++column) {
            const double x = row - centre;
            const double y = column - centre;
            const double apart =
                x * std::cos(to_radians(angle_deg)) + y * std::sin(to_radians(angle_deg)) - offset;
            if (std::hypot(x, y) <= centre)
                sum += image(row, column) * std::max(0.0, 1 - std::abs(apart));
        }
    }
    return sum;
}

TEST(Radon, AgreesWithTheDirectLineSums) {
    for (const int size : {24, 31}) {
        const Image image = sparse_image(size, size);
        const Image sinogram = radon_transform(image, 12, -219);
        for (int angle = 0; angle < 12; ++angle) {
            for (int line = 0; line < size; ++line) {
                ASSERT_NEAR(sinogram(angle, line),
                            direct_line_sum(image, 15.0 * angle - 219, line - (size - 1) / 2.0),
                            0.02);
            }
        }
    }
}

TEST(Radon, AWallIsOneBrightSpot) {
    Image image = Image::Zero(41, 41);
    image.col(27).segment(10, 21) = 1;  // along x, 7 pixels to the left
    Eigen::Index angle = 0;
    Eigen::Index line = 0;
    EXPECT_NEAR(radon_transform(image, 60).maxCoeff(&angle, &line), 21, 1e-3);
    EXPECT_EQ(angle, 30);
    EXPECT_EQ(line, 27);
}

/// Equation 5 of BVMatch in space, by the inverse DFT's own sum.
Eigen::ArrayXXcd spatial_filter(int size, double wavelength, double direction, double sigma) {
    Eigen::MatrixXcd gain = Eigen::MatrixXcd::Zero(size, size);
    Eigen::MatrixXcd waves(size, size);
    const auto frequency = [&](int i) {
        return (2 * i < size ? i : i - size) / static_cast<double>(size);
    };
    for (int u = 0; u < size; ++u) {
        for (int v = 0; v < size; ++v) {
            waves(u, v) = std::polar(1.0 / size, 2 * kPi * u * v / size);
            const double f = std::hypot(frequency(u), frequency(v));
            const double apart =
                std::remainder(std::atan2(frequency(v), frequency(u)) - direction, 2 * kPi);
            if (f == 0) continue;
            gain(u, v) = std::exp(-std::pow(std::log(f * wavelength) / std::log(0.75), 2) / 2) *
                         std::exp(-std::pow(apart / sigma, 2) / 2) / (1 + std::pow(f / 0.45, 30));
        }
    }
    return waves * gain * waves;
}

TEST(LogGabor, AgreesWithDirectConvolution) {
    const Image image = sparse_image(14, 3);
    const LogGaborBank bank(14, {});
    const std::vector<Image> amplitudes = bank.amplitudes(image);
    const int size = bank.padded_size();
    ASSERT_EQ(amplitudes.size(), 6);
    for (int orientation = 0; orientation < 6; ++orientation) {
        Image expected = Image::Zero(14, 14);
        for (int scale = 0; scale < 4; ++scale) {
            const auto filter = spatial_filter(size, 3 * std::pow(1.6, scale),
                                               orientation * kPi / 6, 0.5 * kPi / 6);
            for (int at = 0; at < 14 * 14; ++at) {
                Complex sum;
                for (int from = 0; from < 14 * 14; ++from) {
                    sum += filter((at / 14 - from / 14 + size) % size,
                                  (at % 14 - from % 14 + size) % size) *
                           Complex(image(from));
                }
                expected(at) += static_cast<float>(std::abs(sum));  // equations 6 and 7
            }
        }
        EXPECT_GT(expected.maxCoeff(), 5);
        EXPECT_LT((amplitudes[orientation] - expected).abs().maxCoeff(), 1e-3) << orientation;
    }
}

TEST(Corners, AreSpotsAndNotWallsStrongestFirst) {
    Image image = Image::Zero(40, 40);
    image.row(5) = 200;
    image(20, 10) = 50;
    image(30, 25) = 150;
    image(25, 30) = 8;
    const std::vector<Corner> corners = fast_corners(image, 10, 9);
    ASSERT_EQ(corners.size(), 2);
    EXPECT_EQ(std::pair(corners[0].row, corners[0].column), std::pair(30, 25));
    EXPECT_EQ(fast_corners(image, 10, 1).size(), 1);
}

TEST(DotProducts, AgreeWithEigenOnEveryInstructionSet) {
    const Image a = sparse_image(77, 1).topRows(13) / 255 - 0.1F;
    const Image b = sparse_image(77, 2).topRows(70) / 255 - 0.1F;
    const Image expected = a.matrix() * b.matrix().transpose();
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        EXPECT_LT((PackedVectors(b).dots(a) - expected).abs().maxCoeff(), 1e-4);
        for (Eigen::Index row = 0; row < expected.rows(); ++row) {
            EXPECT_EQ(expected(row, argmax_of_row(expected, row)), expected.row(row).maxCoeff());
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(Peak, IsRefinedAcrossTheWrap) {
    const std::vector<float> parabola = {-0.0625F, -1.5625F, -9, -0.5625F};  // −(x + ¼)²
    EXPECT_DOUBLE_EQ(circular_peak(parabola).place, -0.25);
}

}  // namespace
}  // namespace loopscope::test
