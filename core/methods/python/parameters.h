#pragma once

#include "core/base/parameter.h"

namespace loopscope::python {

// These two belong to the machine. They hold for the whole process, and no file is saved with them.

inline const Parameter<std::string> kInterpreter{{
    .name = "python.interpreter",
    .label = "Interpreter",
    .default_value = "python3",
    .help = "The Python that runs your own methods; it needs NumPy.",
}};

inline const Parameter<double> kTimeout{{
    .name = "python.timeout_s",
    .label = "Timeout",
    .unit = "s",
    .default_value = 60.0,
    .min = 0.5,
    .max = 86400,
    .help = "A method is stopped if loading it, or one call of it, takes longer than this.",
}};

inline const ParameterList kParameters = {&kInterpreter, &kTimeout};

}  // namespace loopscope::python
