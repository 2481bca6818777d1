#include "core/config/method_registry.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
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
#include "core/methods/ring/ring.h"
#include "core/methods/scan_context/scan_context.h"
#include "core/methods/scan_context_pp/scan_context_pp.h"
#include "core/methods/scan_context_stereo/scan_context_stereo.h"

namespace loopscope {

const std::vector<MethodInfo>& all_methods() {
    static const std::vector<MethodInfo> kMethods = {
        consensus::info(),
        fresco::info(),
        ring::info(),
        bvmatch::info(),
        scan_context::info(),
        disco::info(),
        scan_context_pp::info(),
        scan_context_stereo::info(),
        m2dp::info(),
        delight::info(),
        lidar_iris::info(),
        fast_histogram::info(),
        lidar_orb::info(),
        bv_sift::info(),
        external::info(),
    };
    return kMethods;
}

std::string about(const MethodInfo& method) {
    return method.citation.empty() ? method.summary : method.summary + "\n" + method.citation;
}

const MethodInfo& find_method(std::string_view name) {
    std::vector<std::string> names;
    for (const MethodInfo& method : all_methods()) {
        if (method.name == lower_case(trim(name))) return method;
        names.push_back(method.name);
    }
    throw UsageError(fmt::format("There is no method {}.{} The methods are: {}.", excerpt(name),
                                 suggestion(name, names), join(names)));
}

}  // namespace loopscope
