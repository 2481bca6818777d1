#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <bit>
#include <complex>
#include <random>

#include "core/base/random.h"
#include "core/geometry/polar_points.h"
#include "core/geometry/pose.h"
#include "core/imaging/bit_difference.h"
#include "core/imaging/fft.h"
#include "core/imaging/filters.h"
#include "core/imaging/polar.h"
#include "core/imaging/shift_scores.h"

namespace loopscope::test {
namespace {

Image random_image(int rows, int columns, int seed) {
    Random random(seed);
    return Image::NullaryExpr(rows, columns, [&] { return static_cast<float>(random.uniform()); });
}

double direct_dft_magnitude(const Image& image, int u, int v) {
    const auto rows = static_cast<int>(image.rows());
    const auto columns = static_cast<int>(image.cols());
    std::complex<double> sum;
    for (int i = 0; i < rows; ++i) {
        for (int j = 0; j < columns; ++j) {
            sum += std::polar<double>(image(i, j),
                                      -2 * kPi * (1.0 * u * i / rows + 1.0 * v * j / columns));
        }
    }
    return std::abs(sum);
}

TEST(Spectrum, OfRowsAgreesWithTheDirectSumAndInvertsAtOddAndEvenSizes) {
    for (const auto& [rows, columns] : {std::pair(1, 1), {1, 6}, {3, 7}, {4, 8}, {5, 2}}) {
        const Image image =
            Image::NullaryExpr(rows, columns, [](Eigen::Index row, Eigen::Index column) {
                return std::sin(static_cast<float>(1 + 7 * row + column * column));
            });
        const ComplexImage spectra = row_spectra(image);
        ASSERT_EQ(spectra.rows(), rows);
        for (int row = 0; row < rows; ++row) {
            for (int k = 0; k <= columns / 2; ++k) {
                std::complex<double> sum;
                for (int i = 0; i < columns; ++i)
                    sum += std::polar(1.0, -2 * kPi * k * i / columns) *
                           static_cast<double>(image(row, i));
                EXPECT_LT(std::abs(sum - std::complex<double>(spectra(row, k))), 1e-5);
            }
        }
        EXPECT_TRUE(rows_from_spectra(spectra, columns).isApprox(image * columns, 1e-5F));
        EXPECT_TRUE(image_from_half_spectrum(half_spectrum(image), columns)
                        .isApprox(image * image.size(), 1e-5F));
    }
}

TEST(Spectrum, AgreesWithTheDirectSum) {
    for (const auto& [rows, columns] : {std::pair(16, 16), std::pair(17, 13)}) {
        const Image image = random_image(rows, columns, 1);
        const Image spectrum = centred_spectrum(image, 6);
        for (int u = -6; u <= 6; ++u) {
            for (int v = -6; v <= 6; ++v)
                EXPECT_NEAR(spectrum(u + 6, v + 6), direct_dft_magnitude(image, u, v), 1e-3);
        }
    }
}

TEST(Resize, HalvingWeighsFourPixelsAsATriangle) {
    Image row = Image::Zero(1, 8);
    row(0, 3) = 8;
    const Image halved = resize(row, 1, 4);  // weights 1, 3, 3, 1 over 8
    EXPECT_TRUE(halved.isApprox(Image({{0, 3, 1, 0}}))) << halved;
}

TEST(Blur, OfAPointIsAGaussianAndOfAConstantIsThatConstant) {
    Image point = Image::Zero(11, 11);
    point(5, 5) = 1;
    const Image blurred = gaussian_blur(point, 1);
    EXPECT_NEAR(blurred.sum(), 1, 1e-5);
    EXPECT_NEAR(blurred(6, 7) / blurred(5, 5), std::exp(-2.5), 1e-5);
    EXPECT_EQ(blurred(5, 9), 0);
    EXPECT_TRUE(gaussian_blur(Image::Constant(5, 5, 3), 2).isApproxToConstant(3));
}

TEST(Polar, SamplesARampExactly) {
    const Image ramp = Image::NullaryExpr(21, 21, [](Eigen::Index row, Eigen::Index column) {
        return static_cast<float>((row - 10) + 3 * (column - 10));
    });
    const Image polar = unroll_polar(ramp, 6, 12, 360);
    for (int ring = 0; ring < 6; ++ring) {
        for (int step = 0; step < 12; ++step) {
            const double angle = to_radians(30.0 * step);
            EXPECT_NEAR(polar(ring, step), 2 * ring * (std::cos(angle) + 3 * std::sin(angle)),
                        1e-4);
        }
    }
}

TEST(Kernels, PolarPlacesAndBitDifferencesAgreeWithPlainLoopsOnEveryInstructionSet) {
    std::mt19937_64 random(1);
    std::vector<Point> points(101);
    for (Point& point : points)
        point = {static_cast<float>(random() % 2000) / 10 - 99.95F,
                 static_cast<float>(random() % 2000) / 10 - 99.95F};
    std::array<std::array<std::uint64_t, 37>, 4> words{};
    for (auto& row : words) std::ranges::generate(row, std::ref(random));
    BitDifference expected;
    for (std::size_t i = 0; i < 37; ++i) {
        expected.compared += std::popcount(words[1][i] & words[3][i]);
        expected.differing +=
            std::popcount((words[0][i] ^ words[2][i]) & words[1][i] & words[3][i]);
    }
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        const PolarPoints polar = to_polar(points);
        for (std::size_t i = 0; i < points.size(); ++i) {
            EXPECT_NEAR(polar.range_m[i], std::hypot(points[i].x, points[i].y), 1e-4);
            EXPECT_NEAR(wrap_degrees(360 * polar.turn[i] -
                                     to_degrees(std::atan2(points[i].y, points[i].x))),
                        0, 1e-3);
        }
        BitDifference sum;
        add_bit_difference({words[0].data(), words[1].data()}, {words[2].data(), words[3].data()},
                           37, sum);
        EXPECT_EQ(std::pair(sum.differing, sum.compared),
                  std::pair(expected.differing, expected.compared));
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(ShiftScores, AgreeWithPlainLoopsOnEveryInstructionSet) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        for (const int columns : {8, 60, 67, 130}) {
            const Image a = random_image(5, columns, 1);
            const Image b = random_image(5, columns, 2);
            std::vector<float> l1(columns);
            std::vector<float> dot(columns);
            for (int shift = 0; shift < columns; ++shift) {
                for (int cell = 0; cell < 5 * columns; ++cell) {
                    const float from = a(cell / columns, cell % columns);
                    const float to = b(cell / columns, (cell + shift) % columns);
                    l1[shift] += std::abs(from - to);
                    dot[shift] += from * to;
                }
            }
            EXPECT_THAT(l1_over_shifts(a, b), testing::Pointwise(testing::FloatNear(1e-3F), l1));
            EXPECT_THAT(dot_over_shifts(a, b), testing::Pointwise(testing::FloatNear(1e-3F), dot));
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace loopscope::test
