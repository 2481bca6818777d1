#include "core/methods/lidar_iris/lidar_iris.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/imaging/dot_products.h"
#include "core/imaging/fft.h"
#include "core/methods/key_index.h"
#include "core/methods/lidar_iris/iris_code.h"
#include "core/methods/lidar_iris/parameters.h"
#include "core/methods/polar_view.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::lidar_iris {
namespace {

constexpr int kNearShifts = 2;
constexpr Eigen::Index kPhaseFrequencies = 48;  // higher ones are mostly noise, and cost memory

struct Iris : KeyedDescriptor {
    Iris() = default;
    explicit Iris(IrisCode bits) : code(std::move(bits)) {}

    IrisCode code;
    ComplexImage phases;  // the image's 2-D spectrum at unit magnitude

    friend auto members_of(Iris& one) { return std::tie(one.key, one.code, one.phases); }
    std::size_t bytes() const override {
        return code.bytes() + phases.size() * sizeof(std::complex<float>) +
               key.size() * sizeof(float);
    }
};

class LidarIris : public SerialisableMethod<Iris> {
public:
    explicit LidarIris(const ParameterValues& settings)
        : view_{settings[kRings], settings[kSectors], static_cast<float>(settings[kRange])},
          floor_m_(static_cast<float>(settings[kFloor])),
          layer_m_(static_cast<float>(settings[kLayer])),
          wavelength_(settings[kWavelength] * view_.sectors / 360),
          half_turns_(settings[kHalfTurn] ? 2 : 1) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const float layers_a_metre = 1 / layer_m_;
        const Image image =
            view_.rasterise(scan.structure(), 0, [&](float& cell, const Point& point) {
                // Counting down from the top rounds up without a call to ceil.
                const int layer = 7 - static_cast<int>(std::clamp(
                                          7 - (point.z - floor_m_) * layers_a_metre, 0.0F, 7.0F));
                cell = static_cast<float>(static_cast<int>(cell) | 1 << layer);
            });
        auto iris = std::make_shared<Iris>(IrisCode(image, wavelength_));
        const ComplexImage spectrum = half_spectrum(image).leftCols(
            std::min<Eigen::Index>(kPhaseFrequencies, view_.sectors / 2));
        iris->phases = spectrum * spectrum.abs2().max(1e-6F).rsqrt();
        const Eigen::ArrayXf bits =
            image
                .unaryExpr([](float cell) {
                    return static_cast<float>(std::popcount(static_cast<unsigned>(cell)));
                })
                .rowwise()
                .sum();
        iris->key.assign(bits.begin(), bits.end());
        if (trace != nullptr) {
            trace->images.push_back(
                view_.with_axes({.name = "Iris",
                                 .help = "One byte for each ring and sector, with a bit for each "
                                         "of eight height layers that holds a point.",
                                 .pixels = image,
                                 .value = {"byte", ""}}));
            trace->images.push_back(over_bands(
                {.name = "Code",
                 .help = "The sign of each ring's response to four Log-Gabor filters: real parts "
                         "below, imaginary parts above. Weak responses are masked, and show as 0.",
                 .pixels = iris->code.signs(),
                 .value = {"sign", ""}}));
        }
        return iris;
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<KeyIndex>(view_.rings);
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const auto& from = static_cast<const Iris&>(query);
        const auto& to = static_cast<const Iris&>(match);
        const int proposed = register_shift(from, to);
        float least = HUGE_VALF;
        int best = 0;
        for (int half = 0; half < half_turns_; ++half) {
            for (int step = -kNearShifts; step <= kNearShifts; ++step) {
                const int shift =
                    (proposed + half * view_.sectors / 2 + step + view_.sectors) % view_.sectors;
                if (const float distance = from.code.distance_to(to.code, shift); distance < least)
                    std::tie(least, best) = std::pair(distance, shift);
            }
        }
        if (trace != nullptr) {
            show(from.code, to.code, best, *trace);
            trace->values.push_back({{"Fourier's yaw", "°"}, yaw_of(proposed)});
        }
        return {least, least, yaw_of(best)};
    }

private:
    double yaw_of(int shift) const { return wrap_degrees(360.0 * shift / view_.sectors); }

    /// Phase correlation, along the line of no shift in range.
    int register_shift(const Iris& query, const Iris& match) const {
        ComplexImage cross = ComplexImage::Zero(1, view_.sectors / 2 + 1);
        for (int row = 0; row < view_.rings; ++row)
            cross.leftCols(query.phases.cols()) +=
                query.phases.row(row).conjugate() * match.phases.row(row);
        return argmax_of_row(rows_from_spectra(cross, view_.sectors), 0);
    }

    static TraceImage over_bands(TraceImage image) {
        image.rows = {{"filter, by ring", ""}, 0, 8};
        image.columns = {{"azimuth", "°"}, 0, 360};
        image.palette = Palette::difference;
        return image;
    }

    void show(const IrisCode& query, const IrisCode& match, int best, Trace& trace) const {
        trace.images.push_back(
            over_bands({.name = "Differing bits",
                        .help = "The two codes at the best shift: 1 where their bits differ, −1 "
                                "where they agree, and 0 where either is masked.",
                        .pixels = -shift_columns(query.signs(), best) * match.signs(),
                        .value = {"differs", ""}}));
        std::vector<float> distances(view_.sectors);
        for (int shift = 0; shift < view_.sectors; ++shift)
            distances[shift] = query.distance_to(match, shift);
        trace.curves.push_back(yaw_curve(distances, 360, best));
        trace.curves.back().help =
            "The share of differing bits at every rotation. The method itself tries only a few, "
            "about the one that Fourier registration proposes.";
    }

    PolarView view_;
    float floor_m_;
    float layer_m_;
    double wavelength_;
    int half_turns_;
};

PresetChoices auto_choices(const ScanProfile& profile) {
    return {range_choice(kRange, 1.5, profile),
            keep_ground("LiDAR Iris"),
            {&kRings, 40, "wider rings forgive a larger offset"},
            {&kFloor,
             std::clamp(std::round(8 - 10 * profile.sensor_height_m) / 10, kFloor.min, kFloor.max),
             "puts the ground in the lowest layer, and leaves seven for structure"},
            {&kCandidates, 100, "the key is weak, and comparing is cheap"}};
}

}  // namespace

MethodInfo info() {
    return {.name = "lidar-iris",
            .title = "LiDAR Iris",
            .summary =
                "Each ring of a polar image is filtered as an iris is, and the signs are compared "
                "by Hamming distance. It gives a yaw but no translation.",
            .citation =
                "Y. Wang, Z. Sun, C.-Z. Xu, S. Sarma, J. Yang and H. Kong, “LiDAR Iris for "
                "Loop-Closure Detection”, IROS 2020. arXiv:1912.03825.",
            .parameters = {&kRange, &kRings, &kSectors, &kFloor, &kLayer, &kWavelength,
                           &kCandidates, &kHalfTurn, &kThreshold},
            .candidates = &kCandidates,
            .threshold = &kThreshold,
            .paper_choices = {keep_ground("LiDAR Iris")},
            .auto_choices = auto_choices,
            .auto_threshold = AutoThreshold{.thin = 0.37, .dense = 0.24},
            .without_height = "fills only one of its eight layers",
            .make = make_method<LidarIris>};
}

}  // namespace loopscope::lidar_iris
