#include "core/simulation/ray_caster.h"

#if LOOPSCOPE_EMBREE_VERSION >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <cstring>
#include <numeric>
#include <stdexcept>

namespace loopscope {

#ifdef __SANITIZE_THREAD__
constexpr const char* kDeviceOptions = "threads=1";  // the sanitizer cannot follow Embree's own
#else
constexpr const char* kDeviceOptions = nullptr;
#endif

/// Casts a packet of rays that start together and point in similar directions.
static void intersect_coherent(const int* valid, RTCScene scene, RTCRayHit16& packet) {
#if LOOPSCOPE_EMBREE_VERSION >= 4
    RTCIntersectArguments arguments;
    rtcInitIntersectArguments(&arguments);
    arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
    rtcIntersect16(valid, scene, &packet, &arguments);
#else
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    rtcIntersect16(valid, scene, &context, &packet);
#endif
}

struct RayCaster::Embree {
    std::unique_ptr<RTCDeviceTy, decltype(&rtcReleaseDevice)> device{rtcNewDevice(kDeviceOptions),
                                                                     rtcReleaseDevice};
    std::unique_ptr<RTCSceneTy, decltype(&rtcReleaseScene)> scene{nullptr, rtcReleaseScene};
};

RayCaster::RayCaster(const Mesh& mesh)
    : embree_(std::make_unique<Embree>()), reflectances_(mesh.reflectances) {
    RTCDevice device = embree_->device.get();
    if (device == nullptr)
        throw std::runtime_error("Embree, which casts the rays, cannot start on this processor.");
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    void* corners = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                            sizeof mesh.corners[0], mesh.corners.size());
    auto* indices = static_cast<unsigned*>(
        rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                3 * sizeof(unsigned), mesh.reflectances.size()));
    if (corners == nullptr || indices == nullptr) throw std::bad_alloc();
    std::memcpy(corners, mesh.corners.data(), mesh.corners.size() * sizeof mesh.corners[0]);
    std::iota(indices, indices + mesh.corners.size(), 0U);
    rtcCommitGeometry(geometry);

    embree_->scene.reset(rtcNewScene(device));
    rtcAttachGeometry(embree_->scene.get(), geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(embree_->scene.get());
}

RayCaster::~RayCaster() = default;

void RayCaster::cast(const Pose& T_mesh_sensor, std::span<const Eigen::Vector3f> rays,
                     std::span<RayHit> hits) const {
    constexpr std::size_t kPacket = 16;
    const Eigen::Matrix3f rotation = T_mesh_sensor.linear().cast<float>();
    const Eigen::Vector3f origin = T_mesh_sensor.translation().cast<float>();

    for (std::size_t first = 0; first < rays.size(); first += kPacket) {
        const std::size_t count = std::min(kPacket, rays.size() - first);
        RTCRayHit16 packet{};
        alignas(64) std::array<int, kPacket> valid{};
        RTCRay16& ray = packet.ray;
        for (std::size_t i = 0; i < count; ++i) {
            const Eigen::Vector3f direction = rotation * rays[first + i];
            ray.org_x[i] = origin.x();
            ray.org_y[i] = origin.y();
            ray.org_z[i] = origin.z();
            ray.dir_x[i] = direction.x();
            ray.dir_y[i] = direction.y();
            ray.dir_z[i] = direction.z();
            ray.tfar[i] = hits[first + i].range_m;
            ray.mask[i] = ~0U;
            packet.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
            valid[i] = -1;
        }
        intersect_coherent(valid.data(), embree_->scene.get(), packet);
        for (std::size_t i = 0; i < count; ++i) {
            const RTCHit16& hit = packet.hit;
            if (hit.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
            const Eigen::Vector3f normal =
                Eigen::Vector3f(hit.Ng_x[i], hit.Ng_y[i], hit.Ng_z[i]).normalized();
            const float along =
                normal.dot(Eigen::Vector3f(ray.dir_x[i], ray.dir_y[i], ray.dir_z[i]));
            const float reflectance = reflectances_[hit.primID[i]];
            hits[first + i] = {ray.tfar[i], reflectance * (0.6F + 0.4F * std::abs(along)),
                               reflectance, rotation.transpose() * normal * (along > 0 ? -1 : 1)};
        }
    }
}

}  // namespace loopscope
