#include "ui/widgets/saving.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>

#include "core/base/files.h"
#include "ui/figure/figure.h"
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
    write_atomically(file, png_of(image));
}

}  // namespace loopscope::ui
