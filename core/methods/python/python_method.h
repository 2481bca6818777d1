#pragma once

#include "core/methods/method.h"
#include "core/methods/python/script.h"

namespace loopscope::python {

/// What a method takes from the settings.
struct Choices {
    std::vector<Value> values;  // These are of the file's own parameters, in its order.
    std::string key;            // It changes with them, and with the files that they name.
    float picture_m = 0;
    float sensor_height_m = 0;
};

/// A method that calls the script. Without a `compare` of its own, its distances are computed here.
std::unique_ptr<Method> make_python_method(std::shared_ptr<Script> script, const Choices& choices);

}  // namespace loopscope::python
