using Pdes.Hosting.Ranks;
using Spectre.Console;

namespace Pdes.Hosting.Reports;

/// <summary>Gives the user a command's result, on rank 0: in the output folder, and on standard output.</summary>
/// <param name="kinds">All that the folder may hold, for its page.</param>
sealed class Presenter(RankSession rank, bool printsJson, IReadOnlyList<SavedKind> kinds)
{
    public bool PrintsJson => printsJson;

    /// <summary>Saves a result and then prints it. If either fails, the other is still done.</summary>
    /// <param name="otherFiles">What goes into the folder beside the JSON.</param>
    public void Deliver(SavedKind kind, Saved result, Action<IAnsiConsole> forPeople, params ResultFile[] otherFiles)
    {
        string? savedAt = null;
        string? unsaved = rank.Folder is not { } folder ? null : FileFailure.Of(() =>
        {
            folder.SaveResult([new(kind.File, file => result.WriteJson(file.Write)), .. otherFiles]);
            savedAt = Path.Combine(folder.Location, kind.File);
            SavePage(folder, (kind, result));
        });
        string? unprinted = FileFailure.Of(() =>
        {
            if (printsJson && savedAt is not null) PrintFile(savedAt);
            else Print(result, forPeople);
        });
        if (unsaved is not null)
            throw new IOException($"the result could not be saved in '{rank.Folder!.Location}': {unsaved}");
        if (unprinted is null) return;
        string whereSaved = rank.Folder is null ? "" : $" It is saved in '{rank.Folder.Location}'.";
        throw new IOException($"the result could not be printed: {unprinted}.{whereSaved}");
    }

    /// <summary>Writes to standard output in the form that the user asked for.</summary>
    public void Print(Saved result, Action<IAnsiConsole> forPeople)
    {
        if (printsJson) result.WriteJson(Console.Out);
        else forPeople(Terminal.For(Console.Out, isTerminal: !Console.IsOutputRedirected));
    }

    static void PrintFile(string path)
    {
        using StreamReader file = File.OpenText(path);
        char[] piece = new char[1 << 14];
        for (int count = file.Read(piece); count > 0; count = file.Read(piece)) Console.Out.Write(piece, 0, count);
    }

    void SavePage(OutputFolder folder, (SavedKind, Saved) newest)
    {
        try
        {
            rank.Log.Information("Wrote {Page:l}", ReportPage.Save(folder, kinds, newest));
        }
        catch (InvalidDataException error)
        {
            rank.Log.Warning("No report was written: {Cause:l}", error.Message);
        }
    }
}
