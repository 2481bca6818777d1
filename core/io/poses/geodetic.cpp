#include "core/io/poses/geodetic.h"

#include <fmt/format.h>
#include <GeographicLib/UTMUPS.hpp>

namespace loopscope {

using GeographicLib::UTMUPS;

bool GnssFix::is_valid() const {
    return std::abs(latitude_deg) <= 90 && std::abs(longitude_deg) <= 360 &&
           std::abs(altitude_m) < 1e6 && (latitude_deg != 0 || longitude_deg != 0);
}

UtmZone::UtmZone(const GnssFix& first)
    : zone_(UTMUPS::StandardZone(first.latitude_deg, first.longitude_deg, UTMUPS::UTM)),
      is_north_(first.latitude_deg >= 0) {}

std::optional<Pose> UtmZone::local_frame_at(const GnssFix& fix) const {
    int zone = 0;
    bool is_north = false;
    Eigen::Vector3d place(0, 0, fix.altitude_m);
    double convergence_deg = 0;
    double scale = 0;
    try {
        UTMUPS::Forward(fix.latitude_deg, fix.longitude_deg, zone, is_north, place.x(), place.y(),
                        convergence_deg, scale, zone_);
    } catch (const GeographicLib::GeographicErr&) {
        return std::nullopt;
    }
    if (is_north != is_north_) place.y() += (is_north ? 1 : -1) * UTMUPS::UTMShift();
    return from_euler(place, {0, 0, to_radians(convergence_deg)});
}

std::string UtmZone::name() const {
    return fmt::format("UTM zone {}{} (EPSG:{})", zone_, is_north_ ? 'N' : 'S',
                       UTMUPS::EncodeEPSG(zone_, is_north_));
}

}  // namespace loopscope
