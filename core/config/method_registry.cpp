#include "core/config/method_registry.h"

#include <fmt/format.h>
#include <deque>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/config/user_methods.h"
#include "core/methods/bv_sift/bv_sift.h"
#include "core/methods/bvmatch/bvmatch.h"
#include "core/methods/consensus/consensus.h"
#include "core/methods/delight/delight.h"
#include "core/methods/disco/disco.h"
#include "core/methods/external/external.h"
#include "core/methods/fast_histogram/fast_histogram.h"
#include "core/methods/fresco/fresco.h"
#include "core/methods/lidar_iris/lidar_iris.h"
#include "core/methods/lidar_orb/lidar_orb.h"
#include "core/methods/m2dp/m2dp.h"
#include "core/methods/map_closures/map_closures.h"
#include "core/methods/ring/ring.h"
#include "core/methods/scan_context/scan_context.h"
#include "core/methods/scan_context_pp/scan_context_pp.h"
#include "core/methods/scan_context_stereo/scan_context_stereo.h"
#include "core/methods/triangles/infos.h"

namespace loopscope {

MethodInfo with_relative_threshold(MethodInfo method, double default_value) {
    static std::deque<Parameter<double>> declared;
    method.relative_threshold = &declared.emplace_back(Parameter<double>{{
        .name = method.name + ".relative_threshold",
        .label = "Relative threshold",
        .stage = Stage::accept,
        .default_value = default_value,
        .min = 0,
        .max = 2,
        .help = "Under accept.score=relative, a best match is accepted if its relative score is at "
                "most this.",
    }});
    method.parameters.push_back(method.relative_threshold);
    return method;
}

const std::vector<MethodInfo>& all_methods() {
    static const std::vector<MethodInfo> kMethods = {
        with_relative_threshold(consensus::info(), 0.59),
        with_relative_threshold(fresco::info(), 0.69),
        with_relative_threshold(ring::info(), 0.61),
        with_relative_threshold(bvmatch::info(), 0.82),
        with_relative_threshold(scan_context::info(), 0.5),
        with_relative_threshold(disco::info(), 0.29),
        with_relative_threshold(triangles::std_info(), 0.2),
        with_relative_threshold(triangles::btc_info(), 0.2),
        with_relative_threshold(map_closures::info(), 0.26),
        with_relative_threshold(scan_context_pp::info(), 0.52),
        with_relative_threshold(scan_context_stereo::info(), 0.74),
        with_relative_threshold(m2dp::info(), 0.49),
        with_relative_threshold(delight::info(), 0.09),
        with_relative_threshold(lidar_iris::info(), 0.71),
        with_relative_threshold(fast_histogram::info(), 0.05),
        with_relative_threshold(lidar_orb::info(), 0.2),
        with_relative_threshold(bv_sift::info(), 0.86),
        with_relative_threshold(external::info(), kUsualRelativeThreshold),
    };
    return kMethods;
}

std::string about(const MethodInfo& method) {
    if (method.source) return method.summary + "\n" + method.source->file.string();
    return method.citation.empty() ? method.summary : method.summary + "\n" + method.citation;
}

std::vector<const MethodInfo*> known_methods() {
    std::vector<const MethodInfo*> methods;
    for (const MethodInfo& method : all_methods()) methods.push_back(&method);
    std::ranges::copy(user_methods(), std::back_inserter(methods));
    return methods;
}

const MethodInfo& find_method(std::string_view name) {
    if (is_method_file(name)) return load_method(name);
    std::vector<std::string> names;
    for (const MethodInfo* method : known_methods()) {
        if (method->name == lower_case(trim(name))) return *method;
        names.push_back(method->name);
    }
    throw UsageError(
        fmt::format("There is no method {}.{} The methods are: {}, or your own FILE.py.",
                    excerpt(name), suggestion(name, names), join(names)));
}

}  // namespace loopscope
