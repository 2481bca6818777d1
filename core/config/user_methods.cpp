#include "core/config/user_methods.h"

#include <fmt/format.h>

#include <mutex>
#include <set>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/training_parameters.h"
#include "core/config/user_config.h"
#include "core/io/reading.h"
#include "core/methods/python/declared_method.h"
#include "core/methods/python/parameters.h"

namespace loopscope {
namespace {

struct LoadedMethods {
    std::mutex mutex;
    std::vector<std::unique_ptr<python::DeclaredMethod>> versions;
    std::map<std::string, python::DeclaredMethod*> latest;
    std::set<fs::path> consented;
    ParameterValues chosen;  // These two hold the python.* settings.
    ParameterValues suggested;
};

LoadedMethods& loaded_methods() {
    static LoadedMethods loaded;
    return loaded;
}

thread_local NamedCode* innermost_named_code = nullptr;

fs::path real_path_of(const fs::path& file) {
    std::error_code error;
    const fs::path real = fs::weakly_canonical(tidy_path(file), error);
    return error ? tidy_path(file) : real;
}

void check_name_is_free(const std::string& name, const fs::path& file) {
    const auto begins = [&](const ParameterList& parameters) {
        return std::ranges::any_of(parameters, [&](const ParameterSpec* one) {
            return one->name.starts_with(name + ".");
        });
    };
    if (name.empty() || std::ranges::count(all_methods(), name, &MethodInfo::name) > 0 ||
        begins(shared_parameters()) || begins(reading_parameters()) ||
        begins(training::kParameters) || begins(python::kParameters))
        throw MethodError(fmt::format(
            "{}: a method is named after its file, and Loopscope uses the name {} itself. Rename "
            "the file, for example to my_{}.py.",
            file.string(), excerpt(name), name));
}

const MethodInfo& load_if_changed(const std::string& name, const fs::path& file) {
    LoadedMethods& loaded = loaded_methods();
    const ParameterValues machine = python_settings();
    std::unique_lock lock(loaded.mutex);
    if (const auto last = loaded.latest.find(name);
        last != loaded.latest.end() &&
        real_path_of(last->second->info.source->file) == real_path_of(file) &&
        last->second->is_current(machine))
        return last->second->info;
    lock.unlock();
    auto version = std::make_unique<python::DeclaredMethod>(name, file, machine);
    lock.lock();
    version->info = with_relative_threshold(std::move(version->info), kUsualRelativeThreshold);
    if (python::DeclaredMethod* last = std::exchange(loaded.latest[name], version.get()))
        last->retire();
    return loaded.versions.emplace_back(std::move(version))->info;
}

}  // namespace

ConsentNeeded::ConsentNeeded(const fs::path& code)
    : MethodError(code.string() +
                  " is code that a project, a parameter file or a lesson names. It was not run, "
                  "since it could do anything that you can. If you trust it, add --trust.") {}

bool is_method_file(std::string_view name) {
    return lower_case(name).ends_with(".py");
}

std::string method_name_of(const fs::path& file) {
    std::string name = lower_case(file.stem().string());
    std::ranges::replace_if(
        name,
        [](unsigned char letter) {
            return letter != '-' && (letter > 127 || std::isalnum(letter) == 0);
        },
        '_');
    return name;
}

void consent_to(const fs::path& code) {
    const std::lock_guard lock(loaded_methods().mutex);
    loaded_methods().consented.insert(real_path_of(code));
}

NamedCode::NamedCode(Policy policy)
    : policy_(policy), outer_(std::exchange(innermost_named_code, this)) {}

NamedCode::~NamedCode() {
    innermost_named_code = outer_;
}

bool NamedCode::is_left_out() {
    return innermost_named_code != nullptr && innermost_named_code->policy_ == Policy::left_out;
}

void NamedCode::require_consent(const fs::path& code) {
    {
        const std::lock_guard lock(loaded_methods().mutex);
        if (loaded_methods().consented.contains(real_path_of(code))) return;
    }
    const NamedCode* scope = innermost_named_code;
    if (scope == nullptr ||
        !(scope->policy_ == Policy::trusted || (scope->ask && scope->ask(code))))
        throw ConsentNeeded(code);
    consent_to(code);
}

const MethodInfo& load_method(const fs::path& named) {
    const fs::path file = tidy_path(named);
    const std::string name = method_name_of(file);
    NamedCode::require_consent(file);
    check_name_is_free(name, file);
    NamedCode* scope = innermost_named_code;
    if (scope == nullptr) return load_if_changed(name, file);
    if (const fs::path& other = scope->files_.try_emplace(name, file).first->second;
        real_path_of(other) != real_path_of(file))
        throw MethodError(fmt::format("{} and {} would both be the method {}. Rename one of them.",
                                      other.string(), file.string(), name));
    const MethodInfo* method = nullptr;
    const auto load = [&] { method = &load_if_changed(name, file); };
    scope->wait_for ? scope->wait_for(load) : load();
    return *method;
}

std::vector<const MethodInfo*> user_methods() {
    const std::lock_guard lock(loaded_methods().mutex);
    std::vector<const MethodInfo*> methods;
    for (const auto& [name, version] : loaded_methods().latest) methods.push_back(&version->info);
    return methods;
}

const ParameterSpec* find_user_parameter(std::string_view name) {
    const std::lock_guard lock(loaded_methods().mutex);
    const ParameterSpec* newest = nullptr;
    for (const auto& version : loaded_methods().versions) {
        for (const ParameterSpec* parameter : version->info.parameters) {
            if (parameter->name == name) newest = parameter;
        }
    }
    return newest;
}

bool assign_python_setting(std::string_view name_equals_value) {
    const std::size_t equals = name_equals_value.find('=');
    const auto parameter = std::ranges::find(python::kParameters,
                                             lower_case(trim(name_equals_value.substr(0, equals))),
                                             &ParameterSpec::name);
    if (parameter == python::kParameters.end() || equals == std::string_view::npos) return false;
    const Value value = (*parameter)->parse(name_equals_value.substr(equals + 1));
    const std::lock_guard lock(loaded_methods().mutex);
    loaded_methods().chosen.set(**parameter, value);
    return true;
}

void suggest_python_setting(const ParameterSpec& parameter, const Value& value) {
    LoadedMethods& loaded = loaded_methods();
    const bool is_in_force = python_settings().value(parameter) == value;
    std::unique_lock lock(loaded.mutex);
    if (is_in_force || loaded.chosen.contains(parameter) || NamedCode::is_left_out()) return;
    lock.unlock();
    if (parameter.is_file()) NamedCode::require_consent(to_text(value));
    lock.lock();
    loaded.suggested.set(parameter, value);
}

ParameterValues python_settings() {
    const std::lock_guard lock(loaded_methods().mutex);
    ParameterValues settings = loaded_methods().suggested;
    settings.overlay(loaded_methods().chosen);
    return settings;
}

}  // namespace loopscope
