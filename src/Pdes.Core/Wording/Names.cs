using System.Text;

namespace Pdes.Wording;

/// <summary>The names that users see for the members of an enum or a struct.</summary>
static class Names
{
    public static string Kebab(Enum value) => Kebab(value.ToString());

    public static string Kebab(string member) => Join(member, '-');

    public static string Snake(Enum value) => Snake(value.ToString());

    public static string Snake(string member) => Join(member, '_');

    /// <summary>The compiler wraps the names of properties and constructor parameters in angle brackets.</summary>
    public static string AsDeclared(string field) =>
        field.StartsWith('<') ? field[1..field.IndexOf('>', StringComparison.Ordinal)] : field;

    static string Join(string member, char separator)
    {
        var name = new StringBuilder();
        for (int at = 0; at < member.Length; at++)
        {
            if (BeginsLaterWord(member, at)) name.Append(separator);
            name.Append(char.ToLowerInvariant(member[at]));
        }

        return name.ToString();
    }

    /// <summary>Capitals in a row are one word, as in "BikeID", "BikeIDs" and "TCPPort".</summary>
    static bool BeginsLaterWord(string member, int at)
    {
        if (at == 0 || !char.IsUpper(member[at]) || member[at - 1] == '_') return false;
        if (!char.IsUpper(member[at - 1])) return true;
        string small = string.Concat(member.Skip(at + 1).TakeWhile(char.IsLower));
        return small is not ("" or "s");
    }
}
