using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

[assembly: Pdes.Testing.WideTests]

namespace Pdes.Testing;

/// <summary>
/// Keeps the quick run short. Where a test or its fixture has the category Wide, one case in eight stays in that run,
/// and the others count as Slow.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
sealed class WideTestsAttribute : Attribute, IApplyToTest
{
    const int OneIn = 8;

    public void ApplyToTest(Test test) => Thin(test, isWide: false);

    static void Thin(ITest test, bool isWide)
    {
        isWide |= test.Properties[PropertyNames.Category].Contains("Wide");
        foreach ((int index, ITest child) in test.Tests.Index())
        {
            if (isWide && test is ParameterizedMethodSuite && index % OneIn != 0)
                child.Properties.Add(PropertyNames.Category, "Slow");
            Thin(child, isWide);
        }
    }
}
