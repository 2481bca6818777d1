#include "core/methods/python/script.h"

#include "core/base/disk_cache.h"
#include "core/base/files.h"
#include "core/base/job.h"
#include "core/methods/python/sources.h"

namespace loopscope::python {
namespace {

ArrayView view_of_text(std::string_view text) {
    return {"u1", {text.size()}, text};
}

std::string read_source(const fs::path& file) {
    try {
        return read_file(file);
    } catch (const InputError& error) {
        throw MethodError(error.what());
    }
}

void throw_if_failed(const Reply& reply, const fs::path& file,
                     const std::function<std::string(std::size_t)>& name_item = {}) {
    if (!reply.header.contains("error")) return;
    std::string problem = reply.header["error"];
    if (!problem.ends_with('.') && !problem.ends_with('?')) problem += '.';
    if (const auto item = reply.header.value("item", nlohmann::json());
        name_item && !item.is_null())
        problem += " It was " + name_item(item) + ".";
    throw error_in(file, reply.header["line"], problem);
}

}  // namespace

Script::Script(fs::path file, std::string interpreter, double timeout_s)
    : file_(std::move(file)),
      program_(std::move(interpreter)),
      timeout_s_(timeout_s),
      source_(read_source(file_)) {
    declaration_ = load_into(*idle_.emplace_back(std::make_unique<Interpreter>(program_, file_)));
    stamp_ = stamp_for(source_);
}

/// Every process gets the same source, whatever has been saved since.
nlohmann::json Script::load_into(Interpreter& interpreter) const {
    const std::array sources = {view_of_text(kApiSource), view_of_text(file_.native()),
                                view_of_text(source_)};
    Reply reply = interpreter.call({{"call", "load"}}, sources, timeout_s_);
    throw_if_failed(reply, file_);
    return std::move(reply.header);
}

std::vector<fs::path> Script::dependencies() const {
    const std::vector<std::string> files = declaration_["dependencies"];
    return {files.begin(), files.end()};
}

std::string Script::stamp_for(const std::string& source) const {
    std::string text = source + declaration_["environment"].get<std::string>();
    for (const fs::path& file : dependencies()) text += file.string() + stamp_of(file);
    return hash_of(text.append(kApiSource).append(kWorkerSource));
}

bool Script::is_current(const std::string& interpreter, double timeout_s) const {
    return interpreter == program_ && timeout_s == timeout_s_ &&
           stamp_for(read_source(file_)) == stamp_;
}

/// Waits for room. Returns null if that is for a new process.
std::unique_ptr<Interpreter> Script::take_idle() {
    std::unique_lock lock(mutex_);
    const int most = declaration_["processes"];
    while (!has_room_.wait_for(lock, std::chrono::milliseconds(20), [&] { return busy_ < most; }))
        Job::throw_if_cancelled_on_this_thread();
    ++busy_;
    if (idle_.empty()) return nullptr;
    std::unique_ptr<Interpreter> interpreter = std::move(idle_.back());
    idle_.pop_back();
    return interpreter;
}

void Script::give_back(std::unique_ptr<Interpreter> interpreter) {
    const std::lock_guard lock(mutex_);
    if (interpreter && interpreter->is_ready() && !is_retired_)
        idle_.push_back(std::move(interpreter));
    --busy_;
    has_room_.notify_one();
}

Reply Script::call(nlohmann::json header, std::span<const ArrayView> arrays,
                   const std::function<std::string(std::size_t)>& name_item) {
    Job::throw_if_cancelled_on_this_thread();
    std::unique_ptr<Interpreter> interpreter = take_idle();
    Reply reply;
    try {
        if (!interpreter) {
            auto started = std::make_unique<Interpreter>(program_, file_);
            load_into(*started);
            interpreter = std::move(started);
        }
        reply = interpreter->call(std::move(header), arrays, timeout_s_);
    } catch (...) {
        give_back(std::move(interpreter));
        throw;
    }
    give_back(std::move(interpreter));
    throw_if_failed(reply, file_, name_item);
    return reply;
}

void Script::retire() {
    const std::lock_guard lock(mutex_);
    is_retired_ = true;
    idle_.clear();
}

}  // namespace loopscope::python
