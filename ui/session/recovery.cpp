#include "ui/session/recovery.h"

#include <QStandardPaths>
#include <QUuid>
#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/io/layouts/folder_listing.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

fs::path recovery_folder() {
    return to_path(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation)) /
           "loopscope/recovery";
}

QString lock_name(const fs::path& copy) {
    return QFile::decodeName(copy.c_str()) + ".lock";
}

}  // namespace

Recovery::Recovery(Session& session)
    : session_(session),
      copy_(recovery_folder() / (QUuid::createUuid().toString(QUuid::Id128).toStdString() +
                                 std::string(kProjectExtension))),
      lock_(lock_name(copy_)) {
    connect(&session, &Session::config_changed, this, &Recovery::update,
            Qt::QueuedConnection);  // once the undo stack has the edit
    connect(&session.undo_stack(), &QUndoStack::cleanChanged, this, &Recovery::update);

    connect(&session, &Session::opened, this, [this] {
        const fs::path old_copy = std::exchange(recovering_, {});
        if (old_copy.empty() || !session_.user_config().has_edits_of(recovered_)) return;
        session_.undo_stack().resetClean();
        update();
        if (copied_.has_edits()) discard(old_copy);
    });
}

Recovery::~Recovery() {
    discard(copy_);
}

void Recovery::update() {
    const UserConfig unsaved =
        session_.undo_stack().isClean() ? UserConfig() : session_.user_config();
    if (unsaved.has_edits_of(copied_)) return;
    try {
        if (!unsaved.has_edits()) {
            discard(copy_);
        } else {
            std::error_code ignored;  // saving reports it
            fs::create_directories(copy_.parent_path(), ignored);
            if (!lock_.isLocked()) lock_.tryLock();
            save_project(session_.project(), copy_);
        }
        copied_ = unsaved;
    } catch (const InputError& error) {
        emit session_.failed(
            qformat("Your labels and loops would not survive a crash, so save the project now. {}",
                    error.what()));
    }
}

fs::path Recovery::find_abandoned() {
    std::error_code ignored;
    std::vector<fs::path> copies = list_folder(recovery_folder());
    std::erase_if(copies, [](const fs::path& copy) {
        QLockFile lock(lock_name(copy));
        lock.setStaleLockTime(0);  // only the end of its process frees it
        return !is_project_file(copy) || !lock.tryLock();
    });
    return copies.empty() ? fs::path() : std::ranges::max(copies, {}, [&](const fs::path& copy) {
        return fs::last_write_time(copy, ignored);
    });
}

void Recovery::discard(const fs::path& copy) {
    std::error_code ignored;
    fs::remove(copy, ignored);
}

void Recovery::recover(const Project& project, const fs::path& copy) {
    session_.open(project);
    recovering_ = copy;
    recovered_ = project.user_config;
}

}  // namespace loopscope::ui
