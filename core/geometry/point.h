#pragma once

namespace loopscope {

/// x forward, y left, z up, in metres; the intensity is on the sensor's own scale.
struct Point {
    float x = 0;
    float y = 0;
    float z = 0;
    float intensity = 0;
};

}  // namespace loopscope
