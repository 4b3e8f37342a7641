namespace Pdes.Modeling;

/// <summary>
/// Marks a struct that belongs to one LP and must be changed in place. The checks at the start of a run go by it, and
/// so does the analyser, which knows it by name.
/// </summary>
[AttributeUsage(AttributeTargets.Struct)]
sealed class HandleAttribute : Attribute;
