#include <gmock/gmock.h>

#include <Eigen/SVD>

#include "core/base/random.h"
#include "core/io/drives/scan.h"
#include "tests/support/method_harness.h"
#include "tests/support/real_data.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

using Matrix = Eigen::MatrixXd;
using Parts = std::array<double, 2>;

const Cloud kPaintedMap = painted(random_structure(1));
const Cloud kQuery = seen_from(
    {2, -1, 219}, painted(joined(random_structure(1), seen_from({5, 5, 0}, random_structure(3)))));

MethodHarness unthinned(const std::string& method, std::vector<std::string> assignments = {}) {
    assignments.emplace_back("thinning.filter=none");
    return {method, "paper", kPaintedMap, assignments};
}

/// A row for each point: a, b, c and its intensity. The signs are the solver's, but right-handed.
Matrix plain_pca(const Cloud& cloud, bool as_the_sensor_faces = false) {
    Matrix points(cloud.size(), 4);
    for (int i = 0; i < points.rows(); ++i)
        points.row(i) << cloud[i].x, cloud[i].y, cloud[i].z, cloud[i].intensity;
    const Matrix centred = points.leftCols(3).rowwise() - points.leftCols(3).colwise().mean();
    Eigen::Matrix3d axes =
        Eigen::JacobiSVD<Matrix>(centred, Eigen::ComputeFullV).matrixV().rowwise().reverse();
    if (as_the_sensor_faces && axes(2, 0) < 0) axes.col(0) *= -1;
    if (as_the_sensor_faces && axes(0, 2) < 0) axes.col(2) *= -1;
    if (axes.determinant() < 0) axes.col(1) *= -1;
    points.leftCols(3) = centred * axes;
    return points;
}

std::vector<Matrix> sign_versions(const Matrix& points) {
    std::vector<Matrix> versions;
    for (const double first : {1, -1}) {
        for (const double second : {1, -1})
            versions.emplace_back(points *
                                  Eigen::Vector4d(first, second, first * second, 1).asDiagonal());
    }
    return versions;
}

int sector_of(double x, double y, int sectors) {
    return static_cast<int>(std::fmod(std::atan2(y, x) / (2 * kPi) + 1, 1) * sectors);
}

Matrix plain_delight(const Matrix& points) {
    Matrix counts = Matrix::Zero(16, 256);
    for (const auto& p : points.rowwise())
        counts(8 * (p.head(3).norm() > 10) + 4 * (p[2] > 0) + 2 * (p[1] > 0) + (p[0] > 0),
               static_cast<int>(p[3])) += 1;
    return counts;
}

TEST(Delight, AgreesWithAPlainImplementation) {
    const Matrix a = plain_delight(plain_pca(kQuery));
    double least = HUGE_VAL;
    for (const Matrix& version : sign_versions(plain_pca(kPaintedMap))) {
        const Matrix b = plain_delight(version);
        double sum = 0;
        int filled = 0;
        for (int i = 0; i < a.size(); ++i) {
            if (a(i) + b(i) == 0) continue;
            sum += 2 * std::pow(a(i) - b(i), 2) / (a(i) + b(i));
            ++filled;
        }
        least = std::min(least, sum / filled);
    }
    EXPECT_NEAR(unthinned("delight").distance(kQuery, kPaintedMap), least, 2e-3 * least);
}

Eigen::VectorXd singular_vectors(const Matrix& matrix) {
    const Eigen::JacobiSVD<Matrix> svd(matrix, Eigen::ComputeThinU | Eigen::ComputeThinV);
    Eigen::VectorXd both(matrix.rows() + matrix.cols());
    both << svd.matrixU().col(0), svd.matrixV().col(0);
    return both.cwiseAbs().normalized();
}

std::array<Eigen::VectorXd, 2> plain_m2dp(const Matrix& points, bool original) {
    Matrix counts = Matrix::Zero(64, 128);
    Matrix sums = counts;
    const double farthest_m = points.leftCols(3).rowwise().norm().maxCoeff();
    for (int plane = 0; plane < 64; ++plane) {
        const int column = plane / 16;
        const double azimuth = to_radians(-90 + (original ? 60 : 45) * column);
        const double elevation = to_radians((original ? 6 : 5.625) * (plane % 16));
        const Eigen::Vector3d n(std::cos(elevation) * std::cos(azimuth),
                                std::cos(elevation) * std::sin(azimuth), std::sin(elevation));
        const Eigen::Vector3d u = !original && plane == 32 ? Eigen::Vector3d(0, 1, 0)
                                                           : Eigen::Vector3d(1, 0, 0) - n.x() * n;
        for (const auto& p : points.rowwise()) {
            const Eigen::Vector3d place =
                original ? Eigen::Vector3d(p[2], -p[1], p[0]) : Eigen::Vector3d(p[0], p[1], p[2]);
            const double x = place.dot(u);
            const double y = place.dot(n.cross(u));
            const auto ring = static_cast<int>(
                8 * (original ? std::sqrt(std::hypot(x, y) / farthest_m) : std::hypot(x, y) / 45));
            if (ring >= 8) continue;
            counts(plane, 16 * ring + sector_of(x, y, 16)) += 1;
            sums(plane, 16 * ring + sector_of(x, y, 16)) += p[3];
        }
    }
    return {
        singular_vectors(counts),
        singular_vectors((sums.array() > counts.array() * points.col(3).mean()).cast<double>())};
}

TEST(M2dp, AgreesWithAPlainImplementation) {
    std::vector<std::array<Eigen::VectorXd, 2>> of_map;
    for (const Matrix& version : sign_versions(plain_pca(kPaintedMap)))
        of_map.push_back(plain_m2dp(version, false));
    Parts least = {2, 2};
    for (const Matrix& version : sign_versions(plain_pca(kQuery))) {
        const auto query = plain_m2dp(version, false);
        for (const auto& match : of_map) {
            for (const int part : {0, 1})
                least[part] = std::min(least[part], (query[part] - match[part]).norm());
        }
    }
    const Parts parts =
        unthinned("m2dp", {"m2dp.version_pairs=4x4"}).inspect(kQuery, kPaintedMap).comparison.parts;
    EXPECT_NEAR(parts[0], least[0], 1e-3);
    EXPECT_NEAR(parts[1], least[1], 3e-3);
    EXPECT_NEAR(unthinned("m2dp", {"m2dp.variant=original"}).distance(kQuery, kPaintedMap),
                (plain_m2dp(plain_pca(kQuery, true), true)[0] -
                 plain_m2dp(plain_pca(kPaintedMap, true), true)[0])
                    .norm(),
                1e-3);
}

std::array<Matrix, 2> plain_stereo_context(const Matrix& points) {
    Matrix top = Matrix::Constant(20, 60, -1e9);
    Matrix bottom = -top;
    Matrix excess = Matrix::Zero(20, 60);
    const double mean = points.col(3).mean();
    for (const auto& p : points.rowwise()) {
        const auto ring = static_cast<int>(std::hypot(p[1], p[2]) / 45 * 20);
        if (ring >= 20) continue;
        const int sector = sector_of(p[1], p[2], 60);
        top(ring, sector) = std::max(top(ring, sector), p[0]);
        bottom(ring, sector) = std::min(bottom(ring, sector), p[0]);
        excess(ring, sector) += p[3] - mean;
    }
    return {(top - bottom).cwiseMax(0).normalized(),
            Matrix((excess.array() > 0).cast<double>()).normalized()};
}

TEST(StereoScanContext, AgreesWithAPlainImplementation) {
    const auto query = plain_stereo_context(plain_pca(kQuery));
    const auto match = plain_stereo_context(plain_pca(kPaintedMap));
    const Parts parts = unthinned("scan-context-stereo", {"scan-context-stereo.metric=dot"})
                            .inspect(kQuery, kPaintedMap)
                            .comparison.parts;
    for (const int part : {0, 1}) {
        double least = 1;
        for (const int order : {1, -1}) {
            for (int shift = 0; shift < 60; ++shift) {
                double dot = 0;
                for (int j = 0; j < 60; ++j)
                    dot += query[part].col(j).dot(match[part].col((60 + shift + order * j) % 60));
                least = std::min(least, (1 - dot) / 2);
            }
        }
        EXPECT_NEAR(parts[part], least, 1e-3);
    }
}

class PcaDescriptor : public testing::TestWithParam<std::string> {};

TEST_P(PcaDescriptor, IgnoresAnyRigidMotionAndFindsTheYaw) {
    const MethodHarness harness = unthinned(GetParam());
    const double unrelated = harness.distance(painted(random_structure(2)), kPaintedMap);
    Random random(5);
    for (int trial = 0; trial < 8; ++trial) {
        const Pose2 motion{random.uniform(-8, 8), random.uniform(-8, 8), random.uniform(-180, 180)};
        const Pose tumble(
            Eigen::AngleAxisd(random.uniform(0, 2 * kPi), Eigen::Vector3d(1, 2, 0).normalized()));
        EXPECT_LT(
            harness.distance(transformed(seen_from(motion, kPaintedMap), tumble), kPaintedMap),
            0.05 * unrelated)
            << trial;
        EXPECT_LT(harness.error(seen_from(motion, kPaintedMap), kPaintedMap, motion).rotation_deg,
                  0.1)
            << trial;
    }
}

TEST_P(PcaDescriptor, SaysSoWhenThereIsNoIntensity) {
    Cloud plain = kPaintedMap;
    for (Point& point : plain) point.intensity = 0;
    const MethodHarness harness(GetParam(), "auto", plain);
    EXPECT_THAT(harness.config().warnings,
                testing::ElementsAre(testing::HasSubstr("no intensity")));
    const PairInspection pair = harness.inspect(seen_from({1, 1, 40}, plain), plain);
    EXPECT_TRUE(std::isfinite(pair.comparison.distance));
    EXPECT_THAT(pair.query.trace.images.back().note, testing::ContainsRegex("[nN]o intensity"));
    EXPECT_TRUE(MethodHarness(GetParam(), "auto", kPaintedMap).config().warnings.empty());
}

INSTANTIATE_TEST_SUITE_P(Methods, PcaDescriptor,
                         testing::Values("delight", "m2dp", "scan-context-stereo"));

TEST(IntensityBits, IgnoreAChangeOfExposureThatDelightDoesNot) {
    Cloud dim = kPaintedMap;
    for (Point& point : dim) point.intensity = point.intensity / 2 + 16;
    for (const char* method : {"m2dp", "scan-context-stereo"})
        EXPECT_LT(unthinned(method).inspect(dim, kPaintedMap).comparison.parts[1], 0.01) << method;
    EXPECT_GT(unthinned("delight").distance(dim, kPaintedMap), 2);
}

TEST(StructuralDescriptors, FindTheRealStereoCloudsCloserThanUnrelatedScans) {
    SKIP_WITHOUT_REAL_DATA();
    const Cloud first = read_scan(real_data("stereo-odometry/dso_1417534982058752.bin")).cloud;
    const Cloud second = read_scan(real_data("stereo-odometry/dso_1424450872675649.bin")).cloud;
    EXPECT_EQ(first.size(), 107040 / 12);  // its size would also pass for x, y, z and intensity
    EXPECT_EQ(second.size(), 98184 / 12);
    for (const std::string method : {"m2dp", "scan-context-stereo"}) {
        for (const char* preset : {"auto", "paper"}) {
            const MethodHarness harness(method, preset, first, {method + ".channels=structure"});
            for (const char* other : {"kitti-scans/00/000000.bin", "kitti-scans/08/000720.bin",
                                      "nclt-campus/scans/500.pcd"}) {
                const Cloud unrelated = read_scan(real_data(other)).cloud;
                EXPECT_LT(harness.distance(second, first),
                          std::min(harness.distance(second, unrelated),
                                   harness.distance(first, unrelated)))
                    << method << " " << preset << " " << other;
            }
        }
    }
}

}  // namespace
}  // namespace loopscope::test
