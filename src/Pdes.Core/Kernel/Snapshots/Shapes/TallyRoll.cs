using System.Reflection;

namespace Pdes.Kernel;

/// <summary>What a checkpoint says of a model's tallies or histograms, which its ledger has by position.</summary>
/// <param name="Whole">How many of the first have counted since the start of the run.</param>
/// <param name="Names">Of the first, where known. Any former names follow, after spaces.</param>
sealed record TallyRoll(int Count, int Whole, string?[] Names)
{
    const string Remedy = "Make the old ones first and in their old order, and new ones after BeginAdditions().";

    public static TallyRoll Of(int count, int whole, List<FieldInfo>?[] holders) =>
        new(count, Math.Min(count, whole), Array.ConvertAll(holders, AllNamesOf));

    public static TallyRoll Read(ref MessagePackReader reader)
    {
        var roll = new TallyRoll(reader.ReadInt32(), reader.ReadInt32(), new string?[reader.ReadArrayHeader()]);
        foreach (ref string? name in roll.Names.AsSpan()) name = reader.ReadString();
        return roll;
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(Count);
        writer.Write(Whole);
        writer.WriteArrayHeader(Names.Length);
        foreach (string? name in Names) writer.Write(name);
    }

    /// <param name="required">How many the model made before it began its additions.</param>
    /// <exception cref="MisfitException">The model's do not begin with these.</exception>
    public void Check(string noun, int count, int required, List<FieldInfo>?[] holders, string remedy = Remedy)
    {
        ILookup<string, string[]> marks = Names.OfType<string>()
            .Distinct()
            .Select(names => names.Split(' '))
            .ToLookup(names => names[0], names => names[1..]);
        foreach ((int index, List<FieldInfo>? now) in holders.Take(Names.Length).Index())
        {
            if (NameAt(index) is not { } old || now is null) continue;
            if (now.Exists(field => NamesInCheckpoint(field, marks).Contains(old))) continue;
            string[] others = NamesInCheckpoint(now[0], marks);
            string formerly = others.Contains(NameOf(now)) ? "" : $", formerly {others[0]}";
            string advice = Declarations.FormerNamesOf(now[0]).Contains(old) || formerly.Length > 0
                ? ""
                : $" Mark a renamed one [Formerly(\"{old}\")].";
            throw new MisfitException(
                $"{noun} number {index + 1} was {old} and is now {NameOf(now)}{formerly}. {remedy}{advice}");
        }

        if (Count >= required && Count <= count) return;
        string? odd = Count > count ? NameAt(count) : NameOf(holders.ElementAtOrDefault(Count));
        string change = Count > count ? "is gone" : "is not in it";
        string named = odd is null ? "" : $", {odd},";
        throw new MisfitException($"{noun} number {Math.Min(Count, count) + 1}{named} {change}. {remedy}");
    }

    static string? NameOf(List<FieldInfo>? holders) => holders is null ? null : Declarations.NameOf(holders[0]);

    static string? AllNamesOf(List<FieldInfo>? holders) =>
        holders is null ? null : string.Join(' ', [NameOf(holders), .. Declarations.FormerNamesOf(holders[0])]);

    /// <summary>A mark that the checkpoint has too has been applied already.</summary>
    static string[] NamesInCheckpoint(FieldInfo field, ILookup<string, string[]> marks)
    {
        string name = Declarations.NameOf(field);
        IEnumerable<string> applied = marks[name].SelectMany(former => former);
        string[] fresh = [.. Declarations.FormerNamesOf(field).Except(applied).Where(marks.Contains)];
        return fresh.Length > 0 ? fresh : [name];
    }

    string? NameAt(int index) => Names.ElementAtOrDefault(index)?.Split(' ')[0];
}
