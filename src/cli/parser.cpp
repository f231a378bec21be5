// The one file that uses CLI11, which is slow to compile.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "conformesh/error.hpp"
#include "conformesh/mesh.hpp"

namespace conformesh::cli {
namespace {

constexpr const char* kOverview = R"(Examples:
  conformesh sample bumpy -o cloud.ply
  conformesh mesh cloud.ply -o mesh.ply --preview mesh.png

'conformesh COMMAND --help' lists a command's flags, with examples.
Exit status: 0 done; 1 no valid result could be computed; 2 wrong usage or unreadable input.)";

int value_count(const Flag& flag) {
  if (flag.values.empty()) return 0;
  return 1 + static_cast<int>(std::count(flag.values.begin(), flag.values.end(), ' '));
}

/// Shows a flag's values by name alone, and the required flags in the usage line.
class HelpFormatter : public CLI::Formatter {
 public:
  std::string make_option_opts(const CLI::Option* option) const override {
    const bool has_values = option->nonpositional() && option->get_items_expected_max() > 0;
    return has_values ? " " + option->get_type_name() : "";
  }

  std::string make_usage(const CLI::App* app, std::string name) const override {
    if (app->get_parent() == nullptr) return "\nUsage: conformesh COMMAND [FLAGS]\n";
    for (const bool positional : {true, false}) {
      for (const CLI::Option* option : app->get_options()) {
        if (!option->get_required() || option->get_positional() != positional) continue;
        const auto& short_names = option->get_snames();
        name += " " + (short_names.empty() ? option->get_name() : "-" + short_names.front());
        name += make_option_opts(option);
      }
    }
    return "\nUsage: " + name + " [FLAGS]\n";
  }
};

void declare_flags(CLI::App* parser, const Command& command) {
  for (const Flag& flag : command.flags) {
    CLI::Option* option = nullptr;
    if (value_count(flag) == 0) {
      option = parser->add_flag(flag.name, flag.help)->disable_flag_override();
    } else {
      option = parser->add_option(flag.name, CLI::callback_t{}, flag.help);
      option->type_size(value_count(flag))->expected(1)->type_name(flag.values);
    }
    option->group(flag.group)->required(flag.required);
  }
  std::string footer = "Examples:";
  for (const std::string& example : command.examples) footer += "\n  conformesh " + example;
  parser->footer(footer);
}

Arguments collect(const CLI::App& parser, const Command& command) {
  Arguments arguments;
  for (const Flag& flag : command.flags) {
    const CLI::Option* option = parser.get_option(flag.key());
    if (option->count() == 0) continue;
    const int count = value_count(flag);
    if (count > 0 && option->count() != static_cast<std::size_t>(count)) {
      throw InputError(fmt::format("give {} {} once", flag.key(), flag.values));
    }
    arguments.set(flag.key(), option->results());
  }
  return arguments;
}

}  // namespace

Status parse_and_run(const std::vector<Command>& commands, int argc, const char* const* argv) {
  CLI::App app("Conformal maps and meshes of bare point clouds.", "conformesh");
  app.formatter(std::make_shared<HelpFormatter>());
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", fmt::format("conformesh {}", version()), "Print the version");
  app.require_subcommand(0, 1);
  const std::string first = argc > 1 ? argv[1] : "";
  for (const Command& command : commands) {
    CLI::App* parser = app.add_subcommand(command.name, command.summary)->group("Commands");
    if (command.name == first) declare_flags(parser, command);  // All would slow the start.
  }
  app.footer(kOverview);

  const auto command = std::find_if(commands.begin(), commands.end(),
                                    [&](const Command& c) { return c.name == first; });
  if (first.empty()) {
    fmt::print(stderr, "{}", app.help());
    return Status::wrong_usage;
  }
  if (command == commands.end() && first[0] != '-') {
    throw InputError(
        fmt::format("there is no command '{}'; 'conformesh --help' lists them", first));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& request) {
    print_result(request.what() + std::string("\n"));
    return Status::done;
  } catch (const CLI::CallForHelp&) {
    print_result(app.help());
    return Status::done;
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see 'conformesh {}--help'", error.what(),
                                 command == commands.end() ? "" : first + " "));
  }
  if (command == commands.end())
    throw InputError("a command must come first; 'conformesh --help' lists them");
  return command->run(collect(*app.get_subcommand(first), *command));
}

}  // namespace conformesh::cli
