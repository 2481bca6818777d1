#include "core/methods/disco/network.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <dnnl.hpp>

// Declared here, since GCC's omp.h is one that clang-tidy cannot read.
extern "C" int omp_get_max_threads();
extern "C" void omp_set_num_threads(int threads);

namespace loopscope::disco {
namespace {

// An activation has a row for each cell, ring by ring, and a column for each channel.

using Format = dnnl::memory::format_tag;

/// Scans already run side by side, and oneDNN's sums would differ with its number of threads.
class OneThread {
public:
    OneThread() { omp_set_num_threads(1); }
    ~OneThread() { omp_set_num_threads(earlier_); }
    OneThread(const OneThread&) = delete;
    OneThread& operator=(const OneThread&) = delete;

private:
    int earlier_ = omp_get_max_threads();
};

const dnnl::engine& engine() {
    static const dnnl::engine kCpu(dnnl::engine::kind::cpu, 0);
    return kCpu;
}

dnnl::memory::desc floats(const dnnl::memory::dims& sizes, Format format) {
    return {sizes, dnnl::memory::data_type::f32, format};
}

/// A convolution of stride 1 with its activation. oneDNN 3 changed both calls.
dnnl::convolution_forward::primitive_desc plan_convolution(const dnnl::memory::desc& input,
                                                           const dnnl::memory::desc& kernel,
                                                           const dnnl::memory::desc& bias,
                                                           const dnnl::memory::desc& output,
                                                           const dnnl::memory::dims& padding,
                                                           dnnl::algorithm activation) {
    constexpr auto kInference = dnnl::prop_kind::forward_inference;
    constexpr auto kDirect = dnnl::algorithm::convolution_direct;
    const dnnl::memory::dims strides = {1, 1};
    dnnl::post_ops after;
    dnnl::primitive_attr attributes;
    attributes.set_scratchpad_mode(dnnl::scratchpad_mode::user);  // lets several threads run it
#if DNNL_VERSION_MAJOR >= 3
    after.append_eltwise(activation, 0, 0);
    attributes.set_post_ops(after);
    return {engine(), kInference, kDirect, input,   kernel,    bias,
            output,   strides,    padding, padding, attributes};
#else
    after.append_eltwise(1, activation, 0, 0);
    attributes.set_post_ops(after);
    return {{kInference, kDirect, input, kernel, bias, output, strides, padding, padding},
            attributes,
            engine()};
#endif
}

/// Each ring gets its last cell before it and its first after it.
Image wrapped(const Image& cells, Eigen::Index sectors) {
    const Eigen::Index rings = cells.rows() / sectors;
    Image padded(rings * (sectors + 2), cells.cols());
    for (Eigen::Index ring = 0; ring < rings; ++ring) {
        const auto own = cells.middleRows(ring * sectors, sectors);
        padded.middleRows(ring * (sectors + 2), sectors + 2) << own.bottomRows(1), own,
            own.topRows(1);
    }
    return padded;
}

Image max_pooled(const Image& cells, Eigen::Index sectors) {
    Image pooled(cells.rows() / 4, cells.cols());
    for (Eigen::Index cell = 0; cell < pooled.rows(); ++cell) {
        const Eigen::Index corner = cell / (sectors / 2) * 2 * sectors + cell % (sectors / 2) * 2;
        pooled.row(cell) = cells.row(corner)
                               .max(cells.row(corner + 1))
                               .max(cells.row(corner + sectors))
                               .max(cells.row(corner + sectors + 1));
    }
    return pooled;
}

/// The two coarse cells that a fine one lies between.
struct Between {
    int before;
    int after;
    float share;
};

Between between(int fine, int coarse_count, bool aligns_corners, bool is_circle) {
    const double place =
        aligns_corners ? fine * (coarse_count - 1.0) / (2 * coarse_count - 1) : (fine - 0.5) / 2;
    const auto before = static_cast<int>(std::floor(place));
    const auto inside = [&](int cell) {
        return is_circle ? (cell + coarse_count) % coarse_count
                         : std::clamp(cell, 0, coarse_count - 1);
    };
    return {inside(before), inside(before + 1), static_cast<float>(place - before)};
}

/// The coarse cells scaled up bilinearly, with the channels of the fine ones after theirs.
Image joined(const Image& coarse, const Image& fine, int level, bool wraps) {
    const int rings = kRings >> level;
    const int sectors = static_cast<int>(fine.rows()) / rings;
    Image both(fine.rows(), coarse.cols() + fine.cols());
    both.rightCols(fine.cols()) = fine;
    Image line;
    for (int ring = 0; ring < rings; ++ring) {
        const Between out = between(ring, rings / 2, !wraps, false);
        const auto coarse_ring = [&](Eigen::Index index) {
            return coarse.middleRows(index * sectors / 2, sectors / 2);
        };
        line = (1 - out.share) * coarse_ring(out.before) + out.share * coarse_ring(out.after);
        for (int sector = 0; sector < sectors; ++sector) {
            const Between round = between(sector, sectors / 2, !wraps, wraps);
            both.row(ring * sectors + sector).head(coarse.cols()) =
                (1 - round.share) * line.row(round.before) + round.share * line.row(round.after);
        }
    }
    return both;
}

}  // namespace

/// One layer, with its batch norm folded into its weights.
class Network::Convolution {
public:
    Convolution(const Weights& weights, const Layer& layer, int sectors, dnnl::algorithm activation)
        : sectors_(sectors >> layer.level), wraps_(weights.architecture.wraps) {
        const auto part = [&](const char* name) -> const Image& {
            return weights.tensors.at(layer.name + name);
        };
        const Image scale = part(".norm_scale") / (part(".norm_variance") + kNormEpsilon).sqrt();
        Image kernel = part(".weight").colwise() * scale.row(0).transpose();
        bias_ = (part(".bias") - part(".norm_mean")) * scale + part(".norm_shift");

        const int rings = kRings >> layer.level;
        const dnnl::memory::dims kernel_sizes = {layer.outputs, layer.inputs, 3, 3};
        const dnnl::memory::dims zeros = {1, wraps_ ? 0 : 1};
        plan_ = plan_convolution(
            floats({1, layer.inputs, rings, sectors_ + (wraps_ ? 2 : 0)}, Format::nhwc),
            floats(kernel_sizes, Format::any), floats({layer.outputs}, Format::x),
            floats({1, layer.outputs, rings, sectors_}, Format::nhwc), zeros, activation);
        primitive_ = dnnl::convolution_forward(plan_);

        dnnl::memory plain(floats(kernel_sizes, Format::oihw), engine(), kernel.data());
        kernel_ = dnnl::memory(plan_.weights_desc(), engine());
        dnnl::stream stream(engine());
        dnnl::reorder(plain, kernel_).execute(stream, plain, kernel_);
        stream.wait();
    }

    Image operator()(const Image& cells) const {
        Image input = wraps_ ? wrapped(cells, sectors_) : cells;
        Image output(cells.rows(), bias_.cols());
        Image bias = bias_;
        dnnl::stream stream(engine());
        primitive_.execute(stream, {{DNNL_ARG_SRC, {plan_.src_desc(), engine(), input.data()}},
                                    {DNNL_ARG_WEIGHTS, kernel_},
                                    {DNNL_ARG_BIAS, {plan_.bias_desc(), engine(), bias.data()}},
                                    {DNNL_ARG_DST, {plan_.dst_desc(), engine(), output.data()}},
                                    {DNNL_ARG_SCRATCHPAD, {plan_.scratchpad_desc(), engine()}}});
        stream.wait();
        return output;
    }

private:
    int sectors_;
    bool wraps_;
    Image bias_;
    dnnl::memory kernel_;
    dnnl::convolution_forward::primitive_desc plan_;
    dnnl::convolution_forward primitive_;
};

Network::Network(Weights weights, int sectors, std::string source)
    : weights_(std::move(weights)), sectors_(sectors), source_(std::move(source)) {
    const OneThread one_thread;
    const std::vector<Layer> layers = weights_.architecture.layers();
    for (const Layer& layer : layers)
        convolutions_.emplace_back(weights_, layer, sectors,
                                   &layer == &layers.back() ? dnnl::algorithm::eltwise_logistic
                                                            : dnnl::algorithm::eltwise_relu);
}

Network::~Network() = default;

Image Network::features(const Image& input) const {
    const OneThread one_thread;
    auto next = convolutions_.begin();
    const auto block = [&](const Image& cells) {
        const Image between = (*next++)(cells);
        return (*next++)(between);
    };
    std::vector<Image> down = {block(input)};
    for (int level = 1; level < kLevels; ++level)
        down.push_back(block(max_pooled(down.back(), sectors_ >> (level - 1))));
    Image cells = down.back();
    for (int level = kLevels - 2; level >= 0; --level)
        cells = block(joined(cells, down[level], level, weights_.architecture.wraps));
    return as_polar_image(
        (cells.matrix() * weights_.tensors.at("head.weight").matrix().transpose()).array() +
        weights_.tensors.at("head.bias")(0));
}

std::string Network::summary() const {
    return fmt::format("{}: width {}, trained on {}", source_, weights_.architecture.width,
                       weights_.origin);
}

}  // namespace loopscope::disco
