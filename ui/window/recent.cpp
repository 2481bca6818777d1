#include "ui/window/recent.h"

#include <QCryptographicHash>
#include <QSettings>
#include <QStandardPaths>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/config/method_registry.h"
#include "core/config/presets.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

constexpr int kMostRecent = 8;

fs::path setup_file(const fs::path& drive) {
    const QByteArray hash =
        QCryptographicHash::hash(QByteArray(tidy_path(drive).c_str()), QCryptographicHash::Sha1);
    return to_path(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation)) /
           "loopscope/recent" / (hash.toHex().toStdString() + std::string(kProjectExtension));
}

/// A method's own parameters and the goal are the user's, and go from drive to drive.
void copy_setup(const UserConfig& from, UserConfig& to) {
    if (find_preset(from.preset).suits(to.method)) to.preset = from.preset;
    for (const ParameterSpec* parameter : shared_parameters()) {
        if (parameter->stage == Stage::accept || parameter == &kAuditFile) continue;
        to.overrides.unset(*parameter);
        if (from.overrides.contains(*parameter))
            to.overrides.set(*parameter, from.overrides.value(*parameter));
    }
}

}  // namespace

QStringList recent_paths() {
    return QSettings().value("recent").toStringList();
}

void remember_path(const fs::path& path) {
    QStringList paths = recent_paths();
    paths.prepend(QFile::decodeName(path.c_str()));
    paths.removeDuplicates();
    std::error_code ignored;
    for (const QString& dropped : paths.mid(kMostRecent))
        fs::remove(setup_file(to_path(dropped)), ignored);
    QSettings().setValue("recent", paths.mid(0, kMostRecent));
}

void remember_setup(const Project& project) {
    Project setup{.drive = project.drive};
    // The method only says which presets suit, so no code need be named.
    if (!find_method(project.user_config.method).source)
        setup.user_config.method = project.user_config.method;
    copy_setup(project.user_config, setup.user_config);
    const fs::path file = setup_file(project.drive.path);
    std::error_code ignored;  // Saving reports it.
    fs::create_directories(file.parent_path(), ignored);
    save_project(setup, file);
}

std::optional<Project> recall_setup(const fs::path& drive, UserConfig user_config) {
    try {
        const Project setup = load_project(setup_file(drive));
        copy_setup(setup.user_config, user_config);
        return Project{.drive = setup.drive, .user_config = user_config};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

}  // namespace loopscope::ui
