#include "ui/widgets/saving.h"

#include <QAction>
#include <QBuffer>
#include <QFileDialog>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>

#include "core/base/files.h"
#include "ui/style/text.h"

namespace loopscope::ui {

bool save_with_dialog(QWidget* parent, const QString& suggested_name,
                      const std::function<void(const fs::path&)>& write) {
    QSettings settings;
    const QString suffix = QFileInfo(suggested_name).suffix();
    QFileDialog dialog(parent, "Save", settings.value("save_folder", QDir::homePath()).toString(),
                       QString("%1 files (*.%1)").arg(suffix));
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(suffix);
    dialog.selectFile(QString(suggested_name).replace(QRegularExpression("[\\s/:]+"), "-"));
    if (dialog.exec() != QDialog::Accepted) return false;

    const QString file = dialog.selectedFiles().first();
    settings.setValue("save_folder", QFileInfo(file).path());
    try {
        write(to_path(file));
        return true;
    } catch (const std::exception& error) {
        QMessageBox box(QMessageBox::Warning, "Not saved", qt(error.what()), QMessageBox::Ok,
                        parent);
        box.setTextFormat(Qt::PlainText);
        box.exec();
        return false;
    }
}

void save_png(QWidget& widget, const fs::path& file) {
    save_png(widget.grab().toImage(), file);
}

void save_png(const QImage& image, const fs::path& file) {
    QBuffer png;
    image.save(&png, "PNG");
    write_atomically(file, {png.data().constData(), static_cast<std::size_t>(png.size())});
}

void offer_png_export(QWidget* widget, const QString& name) {
    widget->setContextMenuPolicy(Qt::ActionsContextMenu);
    widget->addAction("Save as PNG…", widget, [widget, name] {
        save_with_dialog(widget, name.toLower() + ".png",
                         [&](const fs::path& file) { save_png(*widget, file); });
    });
}

}  // namespace loopscope::ui
