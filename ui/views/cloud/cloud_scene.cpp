#include "ui/views/cloud/cloud_scene.h"

#include "core/base/statistics.h"

namespace loopscope::ui {
namespace {

constexpr std::size_t kSpanSamples = 2000;
constexpr float kLargestResidualM = 1;

float scalar_of(const Point& point, Colouring colouring) {
    return colouring == Colouring::height ? point.z : point.intensity;
}

}  // namespace

std::optional<Pose> pose_under(Alignment alignment, const PairInspection& pair) {
    if (alignment == Alignment::raw) return Pose::Identity();
    if (alignment == Alignment::reference) return pair.reference;
    if (alignment == Alignment::refined && pair.refined) return pair.refined->T_target_source;
    if (alignment == Alignment::estimated && pair.estimate) return pair.estimate->T_match_query;
    return std::nullopt;
}

std::optional<std::pair<float, float>> colour_span(Colouring colouring,
                                                   const PairInspection& pair) {
    if (colouring == Colouring::residual) return std::pair(0.0F, kLargestResidualM);
    if (colouring == Colouring::keyframe && !pair.query.sources.empty()) {
        const auto oldest = [](const Cloud& sources) {
            return sources.empty() ? 0 : sources.back().intensity;
        };
        return std::pair(0.0F,
                         std::max({oldest(pair.query.sources), oldest(pair.match.sources), 1.0F}));
    }
    if (colouring != Colouring::height && colouring != Colouring::intensity) return std::nullopt;
    std::vector<float> values;
    for (const Cloud* cloud : {&pair.query.scan->cloud, &pair.match.scan->cloud}) {
        for (std::size_t i = 0; i < cloud->size(); i += cloud->size() / kSpanSamples + 1) {
            values.push_back(scalar_of((*cloud)[i], colouring));
        }
    }
    const std::pair span(quantile(values, 0.01), quantile(values, 0.99));
    return span.second > span.first ? std::optional(span) : std::nullopt;
}

Palette palette_for(Colouring colouring) {
    return colouring == Colouring::height || colouring == Colouring::keyframe ? Palette::height
                                                                              : Palette::magnitude;
}

void ColouredPoints::add(const Eigen::Vector3f& place, const QColor& colour) {
    places.push_back({place.x(), place.y(), place.z()});
    colours.push_back(to_rgb(colour));
}

ColouredPoints colour_scan(const PreparedScan& scan, const QColor& own, const CloudOptions& options,
                           const std::optional<std::pair<float, float>>& span,
                           const Theme& colours) {
    const bool by_ground = options.colouring == Colouring::ground;
    const Rgb structure = to_rgb(by_ground ? colours.muted : own);
    const Rgb ground = to_rgb(by_ground ? colours.true_loop : mixed(own, colours.panel, 0.72F));
    ColouredPoints points;
    const std::size_t above_ground = scan.cloud.size() - scan.ground().size();
    const std::size_t count = options.ground_shown ? scan.cloud.size() : above_ground;
    // What thinning left out is as dim as the ground.
    const std::size_t bright = by_ground ? above_ground : scan.structure_size;
    for (std::size_t i = 0; i < count; ++i) {
        const Point& point = scan.cloud[i];
        points.places.push_back({point.x, point.y, point.z});
        if (span) {
            const float share =
                (scalar_of(point, options.colouring) - span->first) / (span->second - span->first);
            points.colours.push_back(
                palette_colour(palette_for(options.colouring), visible_share(share, colours)));
        } else {
            points.colours.push_back(i < bright ? structure : ground);
        }
    }
    return points;
}

ColouredPoints colour_sources(const InspectedScan& scan, const std::pair<float, float>& span,
                              const Theme& colours) {
    return colour_scan({scan.sources, scan.sources.size()}, colours.text,
                       {.colouring = Colouring::keyframe}, span, colours);
}

ColouredPoints colour_residuals(const PreparedScan& scan, const PreparedScan& other,
                                const Pose& T_other_scan, const CloudOptions& options,
                                const Theme& colours) {
    // The residual takes the place of the intensity, and is then drawn like it.
    PreparedScan marked = scan;
    const std::vector<float> residuals =
        residuals_m(transformed(scan.cloud, T_other_scan), other.cloud);
    for (std::size_t i = 0; i < residuals.size(); ++i) marked.cloud[i].intensity = residuals[i];
    return colour_scan(marked, colours.text, options, std::pair(0.0F, kLargestResidualM), colours);
}

float visible_share(float share, const Theme& colours) {
    const float inside = std::clamp(share, 0.0F, 1.0F);
    return colours.is_dark ? 0.25F + 0.75F * inside : 0.8F * inside;
}

}  // namespace loopscope::ui
