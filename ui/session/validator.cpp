#include "ui/session/validator.h"

namespace loopscope::ui {
namespace {

// A threshold that is being dragged is validated when it rests.
constexpr int kValidationDelayMs = 100;

std::filesystem::path path_of(const ListedDrive& listed) {
    return listed.source.path;
}

}  // namespace

Validator::Validator(Session& session) : session_(session) {
    delay_.setSingleShot(true);
    delay_.setInterval(kValidationDelayMs);
    connect(&delay_, &QTimer::timeout, this, &Validator::start);
    for (const auto signal :
         {&Session::config_changed, &Session::result_changed, &Session::drives_changed})
        connect(&session, signal, this, &Validator::schedule);
    connect(&session, &Session::opened, this, [this] {
        validation_ = nullptr;
        emit changed();
    });
    connect(&runner_, &JobRunner::changed, this, &Validator::activity_changed);
    connect(&runner_, &JobRunner::failed, this, [this](const QString& message) {
        validation_ = nullptr;
        failure_ = message;
        emit changed();
    });
}

void Validator::set_watched(bool watched) {
    is_watched_ = watched;
    if (watched && !validation_) schedule();
}

void Validator::add_drive(const DriveSource& source) {
    std::vector<ListedDrive> drives = session_.project().drives;
    const ListedDrive added{anchored(source), true};
    if (added.source.path == session_.project().drive.path ||
        std::ranges::count(drives, added.source.path, path_of) > 0)
        return emit session_.failed(
            "That drive is in the list already, and cannot be its own hold-out.");
    drives.push_back(added);
    session_.set_drives(drives);
}

void Validator::remove_drive(const DriveSource& source) {
    std::vector<ListedDrive> drives = session_.project().drives;
    std::erase_if(drives, [&](const ListedDrive& one) { return path_of(one) == source.path; });
    session_.set_drives(drives);
}

void Validator::hold_out(const DriveSource& source, bool is_held_out) {
    std::vector<ListedDrive> drives = session_.project().drives;
    const auto listed = std::ranges::find(drives, source.path, path_of);
    (listed != drives.end()
         ? *listed
         : drives.emplace_back(ListedDrive{source, false, session_.project().maps}))
        .is_held_out = is_held_out;
    session_.set_drives(drives);
}

void Validator::schedule() {
    runner_.cancel();
    if (is_watched_ || !session_.project().drives.empty()) {
        delay_.start();
    } else {
        validation_ = nullptr;
    }
    emit activity_changed();
}

void Validator::start() {
    const Result* result = session_.result();
    failure_.clear();
    // The session's own run comes first, and this starts again when it ends.
    if (result == nullptr || result->is_early() || session_.result_is_stale())
        return emit activity_changed();
    if (const std::string key = session_.config()->key(Stage::read);
        std::exchange(opened_read_key_, key) != key)
        opened_.clear();
    using Update = std::pair<std::vector<OpenedDrive>, std::shared_ptr<const Validation>>;
    runner_.stream<Update>(
        [project = session_.project(), study = session_.study(), known = opened_](
            Job& job, const JobRunner::Publish<Update>& publish) {
            const std::vector<OpenedDrive> drives = open_listed(project, study, known, job);
            publish({drives, nullptr});
            publish({drives, std::make_shared<const Validation>(
                                 validate(drives, project.user_config, job))});
        },
        [this](Update update) {
            opened_.assign(update.first.begin() + 1, update.first.end());
            if (!update.second) return;
            validation_ = std::move(update.second);
            emit changed();
        });
}

}  // namespace loopscope::ui
