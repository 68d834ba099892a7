#:project ../src/Nanowatt/Nanowatt.csproj
#:property PublishAot=false

// A datasheet from codes in memory, as a tester's driver hands them over. These come from a 12-bit quantiser with a
// cubic error.
//
//     dotnet run examples/analyse-samples.cs

using Nanowatt.Measurements;

double[] codes = new double[100_000];
for (int n = 0; n < codes.Length; n++)
{
    double input = 0.99 * Math.Sin(2 * Math.PI * 12_345.6 * n / 1e6);
    codes[n] = Math.Floor(2048 * (1 + input - (0.001 * input * input * input)));
}

var sheet = Analyzer.Analyze(new Capture(codes) { Rate = 1e6, Bits = 12 });
Console.WriteLine(sheet);
foreach (string warning in sheet.Warnings)
{
    Console.Error.WriteLine($"warning: {warning}");
}
