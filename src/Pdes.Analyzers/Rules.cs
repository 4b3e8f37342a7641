namespace Pdes.Analyzers;

/// <summary>The warnings and errors. Each text gives the cause and then the remedy.</summary>
static class Rules
{
    public static readonly DiagnosticDescriptor LostWrite = Warning(
        "PDES001",
        "A change is made to a copy of an LP's state",
        "This changes a copy of '{0}', so the change is lost. {1}.");

    public static readonly DiagnosticDescriptor Reference = Warning(
        "PDES002",
        "An LP holds a reference",
        "'{0}' is a reference, and an LP's state must be plain values so that it can be saved and rolled back. "
        + "Use Line<T> for a list, Slots<T> for an array and Map<TKey, TValue> for a dictionary, "
        + "or keep what never changes in the model and reach it with sim.Model<T>().");

    public static readonly DiagnosticDescriptor MutableStatic = Warning(
        "PDES003",
        "An LP has a static that can change",
        "'{0}' is static and can change, so it would be shared by the LPs of one rank alone. "
        + "Make it a field of the LP, or add it up in a Tally.");

    public static readonly DiagnosticDescriptor ReadOnlyHandle = Warning(
        "PDES004",
        "An LP's collection, timer or random stream is readonly",
        "'{0}' is readonly, so C# would make every change to a copy of it. Make it a field without 'readonly'.");

    public static readonly DiagnosticDescriptor HandleInMessage = Warning(
        "PDES005",
        "A message holds a collection or timer",
        "'{0}' cannot travel in a message, as it belongs to one LP. Send its items one by one.");

    public static readonly DiagnosticDescriptor SharedWrite = Warning(
        "PDES006",
        "A handler changes the model or a static",
        "A handler changes '{0}', which is not rolled back, saved or seen by other ranks. "
        + "Keep it in a field of the LP, or add it up in a Tally.");

    public static readonly DiagnosticDescriptor Unrepeatable = Warning(
        "PDES007",
        "A handler uses a value that differs from run to run",
        "A handler uses '{0}', which cannot be repeated in another run or after a rollback. {1}.");

    public static readonly DiagnosticDescriptor Output = Warning(
        "PDES008",
        "A handler writes to the console or a file",
        "A handler uses '{0}', but an event may run more than once, out of order and on any rank. "
        + "Use sim.Print for a line of text, or records for a file.");

    public static readonly DiagnosticDescriptor KeptReference = Error(
        "PDES009",
        "A routine keeps a new object while it waits",
        "'{0}' would have to be saved while a routine waits, and only plain values and the model's own objects can be. "
        + "{1}.");

    public static readonly DiagnosticDescriptor ForeignAwait = Error(
        "PDES010",
        "Model time and real time are mixed",
        "{0}.");

    public static readonly DiagnosticDescriptor NeverStarted = Error(
        "PDES011",
        "A routine is never started",
        "'{0}' is never started, so nothing would happen. Put await before it, or Launch around it.");

    public static readonly DiagnosticDescriptor RoutineWrite = Error(
        "PDES012",
        "A routine changes the model or a static",
        "A routine changes '{0}', which is not rolled back, saved or kept apart for each site and run. "
        + "Use a local, a Variable, a Store or a Counter.");

    public static readonly DiagnosticDescriptor RoutineOutside = Warning(
        "PDES013",
        "A routine uses the world outside the simulation",
        "A routine uses '{0}', but it may run more than once and on any rank, and must do the same each time. "
        + "Use Now for the time, Draw or Chance for a random value, and Print for a line of text.");

    public static readonly DiagnosticDescriptor UnreadTimeOut = Warning(
        "PDES014",
        "A routine goes on as if it had got what it may have given up",
        "The result of '{0}' is never looked at, so the routine goes on even if it got nothing. "
        + "Test it for null or false.");

    static DiagnosticDescriptor Error(string id, string title, string text) =>
        new(id, title, text, "Pdes", DiagnosticSeverity.Error, isEnabledByDefault: true);

    static DiagnosticDescriptor Warning(string id, string title, string text) =>
        new(id, title, text, "Pdes", DiagnosticSeverity.Warning, isEnabledByDefault: true);
}
