#pragma once

#include <QWidget>
#include <filesystem>
#include <functional>

namespace loopscope::ui {

/// Asks where to save, starting from the folder last saved in, which is never a drive's unless the
/// user went there. Shows any error of `write`. True if the file was written.
bool save_with_dialog(QWidget* parent, const QString& suggested_name,
                      const std::function<void(const std::filesystem::path&)>& write);

/// Writes what the widget shows. Throws InputError.
void save_png(QWidget& widget, const std::filesystem::path& file);
void save_png(const QImage& image, const std::filesystem::path& file);

}  // namespace loopscope::ui
