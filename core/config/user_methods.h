#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "core/base/error.h"
#include "core/methods/method.h"

// The methods that users have written in Python. Each is known by its file's name, for as long as
// the process runs. Any function may be called from several threads at once.

namespace loopscope {

/// A project, a parameter file or a lesson names code that the user has not agreed to run.
class ConsentNeeded : public MethodError {
public:
    explicit ConsentNeeded(const std::filesystem::path& code);
};

bool is_method_file(std::string_view name);

/// "My Method.py" gives "my_method", which begins the names of its parameters.
std::string method_name_of(const std::filesystem::path& file);

/// The user has named this file, or agreed that it runs.
void consent_to(const std::filesystem::path& code);

/// Runs the file, unless its last version is still current. Throws ConsentNeeded or MethodError,
/// and then keeps that version. A MethodInfo stays valid when a newer one takes its name.
const MethodInfo& load_method(const std::filesystem::path& file);

/// The latest version of each.
std::vector<const MethodInfo*> user_methods();

/// Settings may still hold a parameter that an edit has taken out of the file, so earlier versions
/// are searched too. Returns null if none has it.
const ParameterSpec* find_user_parameter(std::string_view name);

/// Sets python.interpreter or python.timeout_s. Returns false for any other NAME=VALUE.
bool assign_python_setting(std::string_view name_equals_value);
ParameterValues python_settings();

/// The same for a value in a file, which gives way to the user's own. An interpreter is code too.
void suggest_python_setting(const ParameterSpec& parameter, const Value& value);

/// Says how the code that files name is treated on this thread, for as long as it lives. Within
/// one, two files cannot go by one name.
class NamedCode {
public:
    enum class Policy { needs_consent, trusted, left_out };

    explicit NamedCode(Policy policy = Policy::needs_consent);
    ~NamedCode();
    NamedCode(const NamedCode&) = delete;
    NamedCode& operator=(const NamedCode&) = delete;

    static bool is_left_out();

    /// A window asks the user for consent with this.
    std::function<bool(const std::filesystem::path&)> ask;

    /// It runs the loading with this, so that a slow file does not freeze it.
    std::function<void(const std::function<void()>&)> wait_for;

private:
    friend const MethodInfo& load_method(const std::filesystem::path& file);
    friend void suggest_python_setting(const ParameterSpec& parameter, const Value& value);

    static void require_consent(const std::filesystem::path& code);

    Policy policy_;
    NamedCode* outer_;
    std::map<std::string, std::filesystem::path> files_;
};

}  // namespace loopscope
