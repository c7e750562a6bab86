#include <fmt/format.h>

#include <filesystem>

#include "core/io/file.hpp"
#include "core/ipm/rules/named_rule.hpp"
#include "core/problems/supplied_data.hpp"
#include "core/study/benches/bench_json.hpp"
#include "core/study/requests/options_json.hpp"
#include "core/study/requests/solver_options.hpp"
#include "core/study/runs/trace_run.hpp"
#include "core/study/storage/measuring_json.hpp"
#include "core/study/storage/remarks_json.hpp"
#include "core/study/storage/study_file.hpp"
#include "core/study/storage/study_tables.hpp"

namespace ipmscope {
namespace {

void requireSound(bool holds, const std::string& part) {
    if (!holds) throw InputError("the study is damaged in " + inQuotes(part));
}

bool declaresStudy(const Hdf5File& file) {
    return file.attribute("/", "format") == "ipmscope study";
}

class StudyReader {
public:
    explicit StudyReader(const std::string& path) : file_(path) {}

    Study decode() {
        if (!declaresStudy(file_)) throw InputError("this is an HDF5 file, but not an ipmscope study");
        if (const int version = count(text("/", "version")); version > studyVersion) {
            throw InputError(fmt::format(
                "this study has format version {}, from a newer ipmscope; this one reads up to version {}", version,
                studyVersion));
        }
        Study study;
        const std::string selected = text("/", "selected");
        for (const std::string& name : file_.children("runs")) {
            if (name == selected) study.selected = study.runs.size();
            study.runs.push_back(readRun("runs/" + name));
        }
        if (file_.has("sweep")) readSweeps(study);
        for (const std::string& name : file_.children("benches")) {
            if (name == text("benches", "selected")) study.selectedBench = study.benches.size();
            study.benches.push_back(
                benchOf(Json::parse(join(file_.readTexts("benches/" + name), "\n"), nullptr, false)));
        }
        if (file_.has("drafts")) study.drafts = file_.readTexts("drafts");
        if (file_.has("measuring"))
            readJson("measuring", [&](const Json& json) { study.measuring = measuringOf(json); });
        if (file_.has("volume")) readJson("volume", [&](const Json& json) { study.volume = keptVolumeOf(json); });
        return study;
    }

private:
    std::string text(const std::string& object, const std::string& name) const {
        const std::optional<std::string> value = file_.attribute(object, name);
        requireSound(value.has_value(), object + ": " + name);
        return *value;
    }

    static int count(const std::string& digits) {
        int value = 0;
        tables::decode(parseNumber(digits).value_or(-1), value);
        return value;
    }

    static Status statusOf(const std::string& name) {
        const auto* found = std::ranges::find(statusNames, name);
        requireSound(found != statusNames.end(), "status " + name);
        return static_cast<Status>(found - statusNames.begin());
    }

    SparseArray readSparse(const std::string& group) const {
        const Array shape = file_.read(group + "/shape");
        const Array entries = file_.read(group + "/entries");
        requireSound(shape.values.size() == 2 && entries.values.size() % 3 == 0, group);
        SparseArray matrix;
        tables::decode(shape.values[0], matrix.rows);
        tables::decode(shape.values[1], matrix.columns);
        for (std::size_t k = 0; k < entries.values.size(); k += 3) {
            const double* entry = &entries.values[k];
            requireSound(entry[0] >= 0 && entry[0] < shape.values[0] && entry[1] >= 0 && entry[1] < shape.values[1],
                         group);
            matrix.entries.emplace_back(static_cast<std::size_t>(entry[0]), static_cast<std::size_t>(entry[1]),
                                        entry[2]);
        }
        return matrix;
    }

    std::shared_ptr<const Dataset> readData(const std::string& group) {
        if (datasets_.contains(group)) return datasets_.at(group);
        auto data = std::make_shared<Dataset>();
        const auto place = [&](const char* kind, const std::string& name) {
            return fmt::format("{}/{}/{}", group, kind, name);
        };
        for (const std::string& name : file_.children(group + "/arrays"))
            data->arrays[name] = file_.read(place("arrays", name));
        for (const std::string& name : file_.children(group + "/texts"))
            data->texts[name] = file_.readTexts(place("texts", name));
        for (const std::string& name : file_.children(group + "/sparse"))
            data->sparse[name] = readSparse(place("sparse", name));
        return datasets_[group] = data;
    }

    Request readRequest(const std::string& group, const std::string& attribute) const {
        const Json json = Json::parse(text(group, attribute), nullptr, false);
        requireSound(json.is_object(), group + ": " + attribute);
        return Request{text(group, "family"), optionsOf(json)}.validated();
    }

    std::vector<Doubt> readDoubts(const std::string& group, const std::string& family) const {
        const std::vector<std::string> sentences = file_.readTexts(group + "/doubts");
        const std::vector<std::string> remedies = file_.readTexts(group + "/remedies");
        requireSound(remedies.size() == sentences.size(), group + "/remedies");
        std::vector<Doubt> doubts;
        for (std::size_t k = 0; k < sentences.size(); ++k) {
            const Json json = Json::parse(remedies[k], nullptr, false);
            requireSound(json.is_object(), group + "/remedies");
            doubts.push_back(Doubt::stored({}, sentences[k], Request{family, optionsOf(json)}.validated().options));
        }
        return doubts;
    }

    void readJson(const std::string& name, const std::function<void(const Json&)>& take) const {
        try {
            take(Json::parse(join(file_.readTexts(name), "\n")));
        } catch (const Json::exception&) {
            requireSound(false, name);
        }
    }

    /// Earlier releases kept only the sentences and the remedies.
    void readKinds(const std::string& name, Description& description) const {
        readJson(name, [&](const Json& remarks) {
            description.notices = noticesOf(remarks.at("notices"));
            description.remedies = remediesIn(remarks);
            const std::vector<Doubt> doubts = doubtsOf(remarks.at("doubts"));
            requireSound(doubts.size() == description.doubts.size(), name);
            for (std::size_t k = 0; k < doubts.size(); ++k) description.doubts[k].kind = doubts[k].kind;
        });
    }

    /// In the request, so that a resumed sweep or a copied command has the rule as it was.
    static void keepOlderRule(Setup& setup) {
        if (!setup.inForce.has("rule")) return;
        for (const SolverOption& option : ruleKind(setup.inForce.text("rule")).options) {
            const Parameter& parameter = option.parameter;
            if (parameter.inOlderStudies && !setup.inForce.has(parameter.name))
                setup.request.options.set(parameter.name, *parameter.inOlderStudies);
        }
    }

    void readSupplied(const std::string& group, Setup& setup) const {
        Supplied& supplied = setup.request.supplied;
        if (!suppliedTitleOf(*setup.data).empty()) supplied.data = setup.data;
        supplied.isLost = file_.attribute(group, "used_code").has_value();
        std::vector<Notice>& notices = setup.description.notices;
        if (supplied.isLost && std::ranges::count(notices, Notice::Kind::LostCode, &Notice::kind) == 0)
            notices.push_back(
                {Notice::Kind::LostCode,
                 "This run used Python functions, which a study cannot keep. All that was recorded is "
                 "here, but it cannot be run again."});
    }

    Setup readSetup(const std::string& group) {
        Setup setup{readRequest(group, "options"),
                    readRequest(group, "settings").options,
                    readData(text(group, "data")),
                    {text(group, "title"), noticesOf(Notice::Kind::Other, file_.readTexts(group + "/notices")),
                     file_.readTexts(group + "/variable_names"), text(group, "length_unit"),
                     text(group, "is_random") == "true"},
                    text(group, "has_equalities") == "true"};
        if (file_.has(group + "/doubts")) setup.description.doubts = readDoubts(group, setup.request.family);
        if (file_.has(group + "/remarks")) readKinds(group + "/remarks", setup.description);
        if (file_.has(group + "/weight_curve"))
            setup.description.weightCurve = tables::read<WeightTrial>(file_, group + "/weight_curve");
        const Family& family = *findFamily(setup.request.family);
        if (family.upgrade != nullptr) family.upgrade(setup.request.options, setup.inForce);
        readSupplied(group, setup);
        keepOlderRule(setup);
        for (const auto* parameters : {&family.parameters, &solverParameters()}) {
            for (const Parameter& parameter : *parameters) {
                if (parameter.inOlderStudies) setup.inForce.setDefault(parameter.name, *parameter.inOlderStudies);
            }
        }
        addSolverDefaults(setup.inForce);
        return setup;
    }

    SharedFields readFields(const std::string& group) const {
        auto fields = std::make_shared<std::vector<Field>>();
        for (const std::string& child : file_.children(group)) {
            const std::string name = fmt::format("{}/{}", group, child);
            const Array array = file_.read(name);
            requireSound(array.shape.size() == 2 && !array.values.empty(), name);
            fields->emplace_back(text(name, "layer"), text(name, "channel"), array.shape[0], array.values,
                                 parseNumber(text(name, "pixel_size")).value_or(0));
            fields->back().seenRadius = parseNumber(file_.attribute(name, "seen_radius").value_or("")).value_or(0);
        }
        return fields;
    }

    void readRecords(const std::string& group, Run& run) const {
        run.outers = tables::read<OuterRecord>(file_, group + "/outer");
        for (std::size_t k = 0; k < run.outers.size(); ++k)
            requireSound(std::cmp_equal(run.outers[k].outer, k), group + "/outer");
        for (const auto& [context, end] : tables::read<tables::SolveRow>(file_, group + "/solves")) {
            const SolveId before = run.solves.empty() ? SolveId{0, -1} : run.solves.back().context.id;
            requireSound(
                context.id == SolveId{before.outer, before.solve + 1} || context.id == SolveId{before.outer + 1, 0},
                group + "/solves");
            run.solves.push_back({context, {}, end});
        }
        auto solve = run.solves.begin();
        for (const auto& [id, record] : tables::read<tables::TraceRow>(file_, group + "/trace")) {
            while (solve != run.solves.end() && solve->context.id != id) ++solve;
            requireSound(solve != run.solves.end() && record.inner == std::ssize(solve->records) + 1 &&
                             (record[Quantity::Residual] || run.setup.can().followFile),
                         group + "/trace");
            solve->records.push_back(record);
        }
    }

    void readQuality(const std::string& group, Run& run) const {
        const std::vector<std::string> names = file_.readTexts(group + "/names");
        const std::vector<std::string> channels = file_.readTexts(group + "/channels");
        const Array values = file_.read(group + "/values");
        requireSound(channels.size() == names.size() && values.values.size() == run.outers.size() * names.size(),
                     group);
        run.quality.resize(run.outers.size());
        for (std::size_t k = 0; k < values.values.size(); ++k) {
            if (std::isnan(values.values[k])) continue;
            const std::string& name = names[k % names.size()];
            run.quality[k / names.size()].push_back(
                {name, channels[k % names.size()], values.values[k],
                 choiceNamed<Figure::Kind>(name).value_or(Figure::Kind::Other)});
        }
    }

    std::shared_ptr<const Duals> readDuals(const std::string& group, const Description& description) const {
        const std::optional<Duals::Kind> kind = choiceNamed<Duals::Kind>(text(group, "kind"));
        requireSound(kind.has_value(), group);
        Duals duals{*kind, file_.readTexts(group + "/row_names"), file_.read(group + "/rows").values,
                    file_.read(group + "/variables").values};
        requireSound(
            duals.ofRows.size() == duals.rowNames.size() &&
                (description.variableNames.empty() || duals.ofVariables.size() <= description.variableNames.size()),
            group);
        return std::make_shared<const Duals>(std::move(duals));
    }

    KeptRun readRun(const std::string& group) {
        KeptRun kept{{readSetup(group)},
                     text(group, "name"),
                     text(group, "pinned") == "true",
                     text(group, "hidden") == "true",
                     count(text(group, "colour"))};
        kept.tunedAs = file_.attribute(group, "tuned_as").value_or("");
        if (file_.has(group + "/regions"))
            readJson(group + "/regions", [&](const Json& json) { kept.measuredRegions = jsonText(json); });
        Run& run = kept.run;
        const auto last = tables::read<OuterRecord>(file_, group + "/summary");
        requireSound(last.size() == 1, group + "/summary");
        run.summary = {{statusOf(text(group, "status")), text(group, "message")}, last.front()};
        run.misfit = parseNumber(file_.attribute(group, "misfit").value_or(""));
        readRecords(group, run);
        readQuality(group + "/quality", run);
        if (file_.has(group + "/solution")) run.solution = std::make_shared<Array>(file_.read(group + "/solution"));
        run.references = readFields(group + "/references");
        if (file_.has(group + "/duals")) run.duals = readDuals(group + "/duals", run.setup.description);
        if (run.setup.can().followFile) restoreOwnColumns(run);
        if (file_.has(group + "/findings")) run.findings = readFields(group + "/findings");
        for (const std::string& outer : file_.children(group + "/frames"))
            run.frames[count(outer)] = readFields(fmt::format("{}/frames/{}", group, outer));
        return kept;
    }

    /// The selected sweep is where version 1 has its only one. Its place is the number that the others leave out.
    void readSweeps(Study& study) {
        for (const std::string& name : file_.children("other_sweeps")) {
            if (std::cmp_equal(count(name), study.sweeps.size())) ++study.selectedSweep;
            study.sweeps.push_back(readSweep("other_sweeps/" + name));
        }
        study.sweeps.insert(study.sweeps.begin() + static_cast<std::ptrdiff_t>(study.selectedSweep),
                            readSweep("sweep"));
    }

    /// A value for each option that the sweep varies.
    static Options readValues(const Sweep& sweep, const std::string& json, const std::string& part) {
        const Json object = Json::parse(json, nullptr, false);
        requireSound(object.is_object() && object.size() == sweep.names.size(), part);
        Options values = Request{sweep.base.request.family, optionsOf(object)}.validated().options;
        for (const std::string& name : sweep.names) requireSound(values.has(name), part);
        return values;
    }

    Sweep readSweep(const std::string& group) {
        // Version 1 sweeps only ε and itstart.
        const bool namesOptions = file_.has(group + "/varied");
        Sweep sweep{readSetup(group),
                    namesOptions ? file_.readTexts(group + "/varied") : std::vector<std::string>{"eps", "itstart"}};
        const auto rows = tables::read<tables::CellRow>(file_, group + "/cells");
        const std::vector<std::string> statuses = file_.readTexts(group + "/status");
        const std::vector<std::string> messages = file_.readTexts(group + "/message");
        const std::vector<std::string> values = namesOptions ? file_.readTexts(group + "/values") : statuses;
        const std::vector<std::string> inForce =
            file_.has(group + "/in_force") ? file_.readTexts(group + "/in_force") : std::vector<std::string>();
        requireSound(!sweep.names.empty() && statuses.size() == rows.size() && messages.size() == rows.size() &&
                         values.size() == rows.size(),
                     group);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            SweepCell& cell = sweep.cells.emplace_back(
                SweepCell{{{"eps", rows[k].eps}, {"itstart", rows[k].itstart}}, rows[k].seed});
            if (namesOptions) cell.values = readValues(sweep, values[k], group + "/values");
            cell.error = rows[k].error;
            if (k < inForce.size())
                cell.inForce =
                    Request{sweep.base.request.family, optionsOf(Json::parse(inForce[k], nullptr, false))}
                        .validated()
                        .options;
            if (!statuses[k].empty()) cell.result = {{statusOf(statuses[k]), messages[k]}, rows[k].last};
        }
        sweep.timeLimit = parseNumber(file_.attribute(group, "time_limit").value_or("")).value_or(infinity);
        const std::optional<std::string> advice = file_.attribute(group, "advice");
        if (advice && namesOptions) {
            sweep.advice = {readValues(sweep, text(group, "advised"), group + ": advised"), *advice};
        } else if (advice) {
            const std::optional<double> eps = parseNumber(text(group, "advised_eps"));
            requireSound(eps.has_value(), group + ": advised_eps");
            sweep.advice = {{{"eps", *eps}, {"itstart", count(text(group, "advised_itstart"))}}, *advice};
        }
        return sweep;
    }

    Hdf5File file_;
    std::map<std::string, std::shared_ptr<const Dataset>> datasets_;
};

}  // namespace

Study loadStudy(const std::string& path) {
    return namingFile(path, [&] { return StudyReader(path).decode(); });
}

bool isStudyFile(const std::string& path) {
    if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) return false;
    return namingFile(path, [&] { return formatOf(path) == FileFormat::Hdf5 && declaresStudy(Hdf5File(path)); });
}

}  // namespace ipmscope
