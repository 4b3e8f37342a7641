using System.Reflection;
using MessagePack;

namespace Pdes.Kernel;

/// <summary>What a checkpoint says of a model's tallies or histograms, which its ledger has by position.</summary>
/// <param name="Whole">How many of the first have counted since the start of the run.</param>
/// <param name="Names">Of the first, where known.</param>
sealed record TallyRoll(int Count, int Whole, string?[] Names)
{
    const string Remedy = "Make the old ones first and in their old order, and new ones after BeginAdditions().";

    public static TallyRoll Of(int count, int whole, List<FieldInfo>?[] holders) =>
        new(count, Math.Min(count, whole), Array.ConvertAll(holders, NameOf));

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
        foreach ((int index, (string? old, List<FieldInfo>? now)) in Names.Zip(holders).Index())
        {
            if (old is null || now is null || now.Exists(field => IsOrWas(field, old))) continue;
            throw new MisfitException($"{noun} number {index + 1} was {old} and is now {NameOf(now)}. {remedy} "
                + $"Mark a renamed one [Formerly(\"{old}\")].");
        }

        if (Count >= required && Count <= count) return;
        string? odd = Count > count ? Names.ElementAtOrDefault(count) : NameOf(holders.ElementAtOrDefault(Count));
        string change = Count > count ? "is gone" : "is not in it";
        throw new MisfitException(
            $"{noun} number {Math.Min(Count, count) + 1}{(odd is null ? "" : $", {odd},")} {change}. {remedy}");
    }

    static string? NameOf(List<FieldInfo>? holders) => holders is null ? null : Declarations.NameOf(holders[0]);

    static bool IsOrWas(FieldInfo field, string name) =>
        Declarations.NameOf(field) == name || Declarations.FormerNamesOf(field).Contains(name);
}
