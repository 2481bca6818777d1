#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include "core/methods/python/interpreter.h"

namespace loopscope::python {

/// A method's file as it was when it was loaded, with the processes that run it. Any function may
/// be called from several threads at once.
class Script {
public:
    /// Runs the file. Throws MethodError if it is no method.
    Script(std::filesystem::path file, std::string interpreter, double timeout_s);

    const std::filesystem::path& file() const { return file_; }

    /// What the method's class says of itself. See Worker.declaration in _worker.py.
    const nlohmann::json& declaration() const { return declaration_; }

    /// The other files that its results depend on.
    std::vector<std::filesystem::path> dependencies() const;

    /// A hash of the file, those others and the interpreter's environment.
    const std::string& stamp() const { return stamp_; }

    /// Nothing that the stamp covers has changed, and nor have the arguments.
    bool is_current(const std::string& interpreter, double timeout_s) const;

    /// `name_item` says what the method was working on, if it fails on one item of the call.
    Reply call(nlohmann::json header, std::span<const ArrayView> arrays,
               const std::function<std::string(std::size_t)>& name_item);

    /// Ends the processes as they become idle, since a newer version has taken this one's place.
    void retire();

private:
    std::string stamp_for(const std::string& source) const;
    nlohmann::json load_into(Interpreter& interpreter) const;
    std::unique_ptr<Interpreter> take_idle();
    void give_back(std::unique_ptr<Interpreter> interpreter);

    std::filesystem::path file_;
    std::string program_;
    double timeout_s_;
    std::string source_;
    nlohmann::json declaration_;
    std::string stamp_;

    std::mutex mutex_;
    std::condition_variable has_room_;
    std::vector<std::unique_ptr<Interpreter>> idle_;
    int busy_ = 0;
    bool is_retired_ = false;
};

}  // namespace loopscope::python
