#include "core/methods/disco/disco.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/methods/disco/network.h"
#include "core/methods/disco/parameters.h"
#include "core/methods/disco/polar_input.h"
#include "core/methods/disco/spectrum.h"
#include "core/methods/key_index.h"
#include "core/methods/polar_view.h"
#include "core/methods/serialisable_method.h"
#include "core/preprocess/parameters.h"

namespace loopscope::disco {
namespace {

struct Spectrum : KeyedDescriptor {
    ComplexImage half;  // for the yaw; the key is the signature
    bool is_empty = false;

    Eigen::Map<const Image> signature() const { return {key.data(), 1, std::ssize(key)}; }
    friend auto members_of(Spectrum& one) { return std::tie(one.key, one.half, one.is_empty); }
    std::size_t bytes() const override { return (2 * half.size() + key.size()) * sizeof(float); }
};

const Spectrum& unwrap(const Descriptor& descriptor) {
    return static_cast<const Spectrum&>(descriptor);
}

/// The edges between the band's cells and the others, in cycles.
std::vector<TraceStroke> outline_of(const Image& band) {
    const auto sectors = static_cast<int>(band.cols());
    std::vector<TraceStroke> edges;
    for (int row = 1; row < kRings; ++row) {
        for (int column = 1; column < sectors; ++column) {
            const Eigen::Vector2f corner =
                Eigen::Vector2i(2 * row - kRings - 1, 2 * column - sectors - 1).cast<float>() / 2;
            if (band(row, column) != band(row - 1, column))
                edges.push_back({{corner, corner + Eigen::Vector2f::UnitY()}});
            if (band(row, column) != band(row, column - 1))
                edges.push_back({{corner, corner + Eigen::Vector2f::UnitX()}});
        }
    }
    return edges;
}

/// None for the high-pass ablation.
std::optional<KeptBand> low_pass_share(const Image& band) {
    if (band(kRings / 2, band.cols() / 2) == 0) return std::nullopt;
    return KeptBand{band.col(band.cols() / 2).mean(), band.row(kRings / 2).mean()};
}

double correlation_distance(const Spectrum& query, const Spectrum& match, Trace* trace) {
    std::vector<float> distances = correlation_by_yaw(query.half, match.half);
    for (float& value : distances) value = std::max(0.0F, 1 - value);
    const auto best = std::ranges::min_element(distances);
    if (trace != nullptr) {
        TraceCurve& curve =
            trace->curves.emplace_back(yaw_curve(distances, 360, best - distances.begin()));
        curve.help =
            "One minus the correlation of the two feature maps. Its lowest value is the distance "
            "that re-ranks the candidates.";
    }
    return *best;
}

class Disco : public SerialisableMethod<Spectrum> {
public:
    Disco(const ParameterValues& settings, const ModelPointer& model)
        : grid_(input_grid(settings)),
          sensor_height_m_(settings[kSensorHeight]),
          band_(kept_band(settings[kSignature], grid_.sectors)),
          scores_correlation_(settings[kDistance] == "correlation"),
          unit_length_(settings[kNormalise]),
          network_(std::static_pointer_cast<const Network>(model)),
          awaits_network_(!model && settings.holds(kWeights.only_if)) {}

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        const Image input = grid_.rasterise(standing_points(scan, sensor_height_m_, grid_.kind));
        const Image features =
            network_ ? network_->features(input) : as_polar_image(input.rowwise().sum());
        auto spectrum = std::make_shared<Spectrum>();
        spectrum->half = half_spectrum(features);
        spectrum->is_empty = input.maxCoeff() == 0;
        const Image magnitudes = centred_magnitudes(spectrum->half);
        spectrum->key = signature_of(magnitudes, band_, unit_length_);
        if (trace != nullptr)
            trace->images = {input_image(input), feature_image(features),
                             spectrum_image(magnitudes)};
        return spectrum;
    }

    std::unique_ptr<Index> make_index() const override {
        return std::make_unique<KeyIndex>(static_cast<int>(band_.sum()));
    }

    double rough_distance(const Descriptor& query, const Descriptor& match) const override {
        if (unwrap(query).is_empty || unwrap(match).is_empty) return kThreshold.max;
        return awaits_network_
                   ? NAN
                   : (unwrap(query).signature() - unwrap(match).signature()).matrix().norm();
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const std::vector<float> odds =
            yaw_distribution(unwrap(query).half, unwrap(match).half,
                             network_ ? network_->yaw_gain() : kFirstYawGain);
        const double yaw_deg = expected_yaw_deg(odds);
        if (trace != nullptr) {
            trace->curves.push_back(
                pair_curve({.name = "Signature",
                            .help = "The magnitudes in the kept band, row by row. The nearest "
                                    "signatures by Euclidean distance are the candidates.",
                            .x_quantity = {"element", ""},
                            .y_quantity = {"magnitude", ""}},
                           unwrap(query).signature(), unwrap(match).signature()));
            TraceCurve& curve = trace->curves.emplace_back(yaw_curve(
                odds, 360, std::lround((yaw_deg + 360) * grid_.sectors / 360) % grid_.sectors));
            curve.name = "Yaw distribution";
            curve.help =
                "The softmax of the two feature maps' phase correlation. The yaw is its circular "
                "mean, which the dot marks.";
            curve.y_quantity.label = "probability";
        }
        double distance = rough_distance(query, match);
        if (scores_correlation_ && distance < kThreshold.max) {
            if (trace != nullptr) trace->values.push_back({{"Signature distance", ""}, distance});
            distance = correlation_distance(unwrap(query), unwrap(match), trace);
        }
        return {distance, distance, yaw_deg};
    }

private:
    TraceImage polar(TraceImage image) const {
        image = PolarView{kRings, grid_.sectors, grid_.range_m}.with_axes(std::move(image));
        if (grid_.kind == InputKind::range) {
            image.rows = {{"elevation", "°"}, -kMaxElevationDeg, kMaxElevationDeg};
            image.footprint = Footprint::none;
        }
        return image;
    }

    TraceImage input_image(const Image& input) const {
        const char* label = grid_.kind == InputKind::height    ? "height / ceiling"
                            : grid_.kind == InputKind::range   ? "share of the range"
                            : grid_.kind == InputKind::density ? "ln(1 + points)"
                                                               : "occupied layers";
        TraceImage image = polar(
            {.name = "Input",
             .help = input.cols() == 1 ? "What the network is given."
                                       : "What the network is given: a polar image for each height "
                                         "layer, here summed. The list above picks one layer.",
             .pixels = as_polar_image(input.rowwise().sum()),
             .value = {label, ""},
             .palette = Palette::height});
        if (input.cols() == 1) return image;
        image.layers.push_back({"all layers", image.pixels});
        for (int layer = 0; layer < input.cols(); ++layer)
            image.layers.push_back(
                {fmt::format("layer {}", layer + 1), as_polar_image(input.col(layer))});
        return image;
    }

    TraceImage feature_image(const Image& features) const {
        return polar(
            {.name = network_ ? "Features" : "Untrained sum",
             .help =
                 network_
                     ? "The U-Net's output. Training has made it keep what lasts between visits."
                     : "The sum of the layers, in place of the network's output. This is not the "
                       "paper's method.",
             .pixels = features,
             .value = {"feature", ""},
             .band = low_pass_share(band_)});
    }

    TraceImage spectrum_image(const Image& magnitudes) const {
        return {
            .name = "Spectrum",
            .help =
                "The magnitudes of the feature map's Fourier transform, which a turn does not "
                "change. The outlined band is the signature.",
            .pixels = (magnitudes / std::max(magnitudes.mean(), 1e-12F)).log1p(),
            .rows = Axis::of_samples(
                {grid_.kind == InputKind::range ? "cycles in elevation" : "cycles in range", ""},
                -kRings / 2.0, 1, kRings),
            .columns =
                Axis::of_samples({"cycles a turn", ""}, -grid_.sectors / 2.0, 1, grid_.sectors),
            .value = {"ln(1 + |F| / mean)", ""},
            .strokes = outline_of(band_)};
    }

    InputGrid grid_;
    double sensor_height_m_;
    Image band_;
    bool scores_correlation_;
    bool unit_length_;
    std::shared_ptr<const Network> network_;
    bool awaits_network_;
};

ModelPointer network_of(const TensorFile& content, const std::filesystem::path& file,
                        const ParameterValues& settings) {
    Weights weights = weights_in(content, file);
    if (const std::string& input = weights.architecture.input; input != settings[kInput]) {
        throw InputError(
            file, fmt::format("this network takes {0}, and not {1}. Train one with `loopscope-cli "
                              "train --method disco --out {1}.safetensors --set {2}={1} "
                              "train.start=scratch train.towns=24 train.rate=0.005`, and name that "
                              "file in {4}. Or set {2} to {0}, or {3} to training-free.",
                              input, settings[kInput], kInput.name, kVariant.name, kWeights.name));
    }
    return std::make_shared<Network>(std::move(weights), input_grid(settings).sectors,
                                     file.filename().string());
}

ModelPointer shipped(const TrainingScans& /*scans*/, const ParameterValues& settings,
                     Job& /*job*/) {
    const std::string name = fmt::format("The shipped network “{}”", settings[kNetwork]);
    return network_of(parse_safetensors(shipped_weights_file(settings[kNetwork]), name), name,
                      settings);
}

ModelPointer load(const std::filesystem::path& file, const ParameterValues& settings) {
    return network_of(read_safetensors(file), file, settings);
}

PresetChoices auto_choices(const ScanProfile& profile) {
    return {range_choice(kRange, 0.85, profile),
            {&kCeiling, std::clamp(std::round(profile.reach_m / 3.5), 3.0, 14.0),
             "few sensors see higher than this nearby"},
            {&kNormalise, true, "one threshold then suits bare and busy places"},
            {&kNetwork, "varied", "it has seen more kinds of place"},
            {&kCandidates, 10, "the nearest signature is often not the right one"},
            {&kDistance, "correlation", "it uses the phases, which the signature drops"}};
}

}  // namespace

MethodInfo info() {
    return {
        .name = "disco",
        .title = "DiSCO",
        .summary =
            "A U-Net turns a polar image into features. Their spectrum's magnitudes find the "
            "place, and its phases the yaw. It gives no translation.",
        .citation =
            "X. Xu, H. Yin, Z. Chen, Y. Li, Y. Wang and R. Xiong, “DiSCO: Differentiable Scan "
            "Context with Orientation”, IEEE RA-L 6(2), 2021. arXiv:2010.10949.",
        .is_headline = true,
        .parameters = {&kVariant, &kWeights, &kNetwork, &kInput, &kRange, &kCeiling, &kSectors,
                       &kSignature, &kNormalise, &kCandidates, &kDistance, &kThreshold},
        .candidates = &kCandidates,
        .threshold = &kThreshold,
        .paper_choices = {{&kGroundRemoval, "height", "the authors cut the ground off by height"}},
        .auto_choices = auto_choices,
        .auto_threshold = AutoThreshold{.thin = 0.25, .dense = 0.12},
        .other_auto_threshold = {{{&kDistance, kDistance.default_value},
                                  {.thin = 0.24, .dense = 0.19}}},
        .model_training = ModelTraining{"network", &kWeights, shipped, load, /*has_trainer=*/true},
        .without_height = "fills only one of its layers, and was not trained on such scans",
        .make = make_method<Disco>};
}

}  // namespace loopscope::disco
