#pragma once

#include <deque>

#include "core/methods/method.h"

namespace loopscope::python {

class Script;

/// One version of a method's file, with the MethodInfo and the parameters that it declares.
class DeclaredMethod {
public:
    /// Runs the file. Throws MethodError if that fails, or if it is no method.
    DeclaredMethod(const std::string& name, const std::filesystem::path& file,
                   const ParameterValues& machine);
    DeclaredMethod(const DeclaredMethod&) = delete;
    DeclaredMethod& operator=(const DeclaredMethod&) = delete;

    MethodInfo info;

    /// Neither the file, nor those that it depends on, nor the machine's settings have changed.
    bool is_current(const ParameterValues& machine) const;

    /// Ends its processes. It can still be used, though slowly.
    void retire();

private:
    void declare_own_parameters();
    void declare_usual_parameters();

    std::shared_ptr<Script> script_;
    std::deque<ParameterSpec> own_;
    std::optional<Parameter<double>> picture_;
    std::optional<Parameter<int>> candidates_;
    std::optional<Parameter<double>> threshold_;
};

}  // namespace loopscope::python
