using System.CommandLine;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.CommandLine;

/// <summary>One of the program's commands: its arguments, its work, and what it leaves in an output folder.</summary>
interface ICommand
{
    SavedKind? Saves => null;

    /// <summary>Null if this program does not offer it.</summary>
    Command? Define(CommandKit kit);
}
