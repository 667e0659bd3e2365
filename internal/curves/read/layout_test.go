package read

import (
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// headed is two curves under the given header of an id and three arguments.
func headed(header string) string { return header + "\na,5,1,4\nb,3,9,2\n" }

func at(first, second, third string) string {
	return strings.NewReplacer("P", first, "Q", second, "R", third).Replace("a P=5 Q=1 R=4; b P=3 Q=9 R=2")
}

var wideReadings = []reading{
	{"R's names", headed(`"","X1.5","X2","X10"`), curves.Options{}, at("1.5", "2", "10"), ""},
	{"R's negatives", headed("id,X.1.5,X1e.04,X2"), curves.Options{}, at("-1.5", "0.0001", "2"), ""},
	{"R's clock", headed("id,X08.00,X08.30,X10.00"), curves.Options{}, at("8", "8.5", "10"), ""},
	{"R's dates", headed("id,X2024.01.31,X2024.02.01,X2024.02.03"), curves.Options{}, at("2024-01-31", "2024-02-01", "2024-02-03"), ""},
	{"R's row names", headed("X1,X2,X4"), curves.Options{}, at("1", "2", "4"), ""},
	{"dates as digits", headed("id,20240130,20240131,20240201"), curves.Options{}, at("2024-01-30", "2024-01-31", "2024-02-01"), ""},
	{"units", headed("id,850nm,852.5 nm,855nm"), curves.Options{}, at("850", "852.5", "855"), "855 nm"},
	{"plural units", headed("id,1 year,1.5 years,2 years"), curves.Options{}, at("1", "1.5", "2"), ""},
	{"wavenumbers", headed("id,400 cm-1,402 cm-1,404 cm-1"), curves.Options{}, at("400", "402", "404"), ""},
	{"prefixes", headed("id,t_0,t_2,t_10"), curves.Options{}, at("0", "2", "10"), ""},
	{"dashes", headed("id,day-1,day-2,day-5"), curves.Options{}, at("1", "2", "5"), ""},
	{"signs", headed("id,t-1,t0,t1"), curves.Options{}, at("-1", "0", "1"), ""},
	{"clock", headed("id,08:00,8:30:00,1:15 PM"), curves.Options{}, at("8", "8.5", "13.25"), "hours"},
	{"past midnight", headed("id,22:00,23:00,00:00"), curves.Options{}, at("22", "23", "24"), ""},
	{"months", headed("id,Nov,Dec,January"), curves.Options{}, at("11", "12", "13"), ""},
	{"descending", headed("id,3,2,1"), curves.Options{}, "a 1=4 2=1 3=5; b 1=2 2=9 3=3", ""},
	{"in text order", headed("id,1,10,2"), curves.Options{}, "a 1=5 2=4 10=1; b 1=3 2=2 10=9", "sorted"},
	{"any id name", headed("Kind,0,1,2"), curves.Options{}, at("0", "1", "2"), ""},
	{"row numbers and ids", ",id,0,1,2\n0,a,5,1,4\n1,b,3,9,2\n", curves.Options{}, at("0", "1", "2"), ""},
	{"row numbers and names", "\"\",\"kind\",\"X0\",\"X1\",\"X2\"\n\"1\",\"a\",5,1,4\n\"2\",\"b\",3,9,2\n", curves.Options{}, at("0", "1", "2"), ""},
	{"write.table with ids", "\"id\" \"X0\" \"X1\" \"X2\"\n\"1\" \"a\" 5 1 4\n\"2\" \"b\" 3 9 2\n", curves.Options{}, at("0", "1", "2"), ""},
	{"id last", "0,1,2,id\n5,1,4,a\n3,9,2,b\n", curves.Options{}, at("0", "1", "2"), ""},
	{"covariates", "id,sex,weight,0,1,2\na,f,61.5,5,1,4\nb,m,70,3,9,2\n", curves.Options{}, at("0", "1", "2"), `left out the numbers in column "weight"`},
	{"ignored", "id,0,9,1,2\na,5,0,1,4\nb,3,0,9,2\n", curves.Options{IgnoreColumns: []string{"9"}}, at("0", "1", "2"), `left out column "9"`},
	{"named label", "id,sex,0,1,2\na,f,5,1,4\n", curves.Options{LabelColumn: "sex"}, "a/f 0=5 1=1 2=4", ""},
	{"two id columns", "site,day,0,1,2\nx,1,5,1,4\n", curves.Options{IDColumn: "site,day"}, "x 1 0=5 1=1 2=4", ""},
	{"channels side by side", "id,hip1,hip2,hip3,knee1,knee2,knee3\na,1,2,3,4,5,6\n", curves.Options{}, "a 1=1 2=2 3=3 | 1=4 2=5 3=6", "2 channels"},
	{"names for arguments", headed("id,low,mid,high"), curves.Options{Layout: curves.Rows}, at("1", "2", "3"), "equally spaced"},
	{"no header", "a,5,1,4,2\nb,3,9,2,7\n", curves.Options{}, "a 1=5 2=1 3=4 4=2; b 1=3 2=9 3=2 4=7", "no header"},
	{"no header, no ids", "5,1,4,2\n3,9,2,7\n", curves.Options{}, "1 1=5 2=1 3=4 4=2; 2 1=3 2=9 3=2 4=7", ""},
	{"no header, first value missing", ",1,4,2,6\n3,9,2,7,1\n2.5,9,2,7,1\n4,9,2,7,1\n", curves.Options{Layout: curves.Rows}, "1 2=1 3=4 4=2 5=6; 2 1=3 2=9 3=2 4=7 5=1; 3 1=2.5 2=9 3=2 4=7 5=1; 4 1=4 2=9 3=2 4=7 5=1", ""},
	{"a header of numbers only", "0,2,4,6\n5,1,4,2\n3,9,2,7\n", curves.Options{}, "1 0=5 2=1 4=4 6=2; 2 0=3 2=9 4=2 6=7", ""},
	{"header flag", "0,2,4,6\n5,1,4,2\n", curves.Options{Header: curves.NoHeader}, "1 1=0 2=2 3=4 4=6; 2 1=5 2=1 3=4 4=2", ""},
	{"classes first", "1\t.5\t.1\t.4\t.2\n2\t.3\t.9\t.2\tNaN\n1\t.6\t.1\t.4\t.2\n", curves.Options{}, "1/1 1=0.5 2=0.1 3=0.4 4=0.2; 2/2 1=0.3 2=0.9 3=0.2; 3/1 1=0.6 2=0.1 3=0.4 4=0.2", "--label-column none"},

	{"columns", "age,a,b,c,d\n1,5,3,0,0\n1.5,1,9,0,\n3,4,2,0,1\n", curves.Options{}, at("1", "1.5", "3") + "; c 1=0 1.5=0 3=0; d 1=0 3=1", "one curve a column"},
	{"columns with labels", "id,a,b,c\nlabel,x,y,x\n2,4,2,0\n1,1,9,0\n", curves.Options{}, "a/x 1=1 2=4; b/y 1=9 2=2; c/x 1=0 2=0", ""},
	{"the argument last", "a,b,c,d,age\n5,3,0,0,1\n1,9,0,0,2\n4,2,0,0,4\n2,7,1,1,8\n", curves.Options{}, "a 1=5 2=1 4=4 8=2; b 1=3 2=9 4=2 8=7; c 1=0 2=0 4=0 8=1; d 1=0 2=0 4=0 8=1", ""},
	{"columns by flag", ",t,a,b\n1,0,5,3\n2,1,1,9\n3,2,4,2\n", curves.Options{Layout: curves.Columns}, at("0", "1", "2"), ""},
	{"columns past midnight", "time,a,b\n23:00,5,3\n00:00,1,9\n01:00,4,2\n", curves.Options{Layout: curves.Columns}, at("23", "24", "25"), ""},
	{"columns without arguments", "a,b\n5,3\n1,9\n4,2\n", curves.Options{Layout: curves.Columns}, at("1", "2", "3"), "equally spaced"},
	{"a covariate row", "t,a,b\nsex,f,m\n0,5,3\n1,1,9\n2,4,2\n", curves.Options{Layout: curves.Columns, IgnoreColumns: []string{"sex"}}, at("0", "1", "2"), `left out the row "sex"`},
}

func TestWideTables(t *testing.T) { checkReadings(t, wideReadings) }

// melted is the curves of headed, one point a row, by a template with I, T and V.
func melted(header, template string) string {
	text := header + "\n"
	for _, p := range [][3]string{{"a", "0", "5"}, {"a", "1", "1"}, {"a", "2", "4"}, {"b", "0", "3"}, {"b", "1", "9"}, {"b", "2", "2"}} {
		text += strings.NewReplacer("I", p[0], "T", p[1], "V", p[2]).Replace(template) + "\n"
	}
	return text
}

var longReadings = []reading{
	{"plain", melted("id,t,value", "I,T,V"), curves.Options{}, at("0", "1", "2"), `long (id "id", argument "t", value "value")`},
	{"any names and order", melted("wert,wann,wer", "V,T,I"), curves.Options{}, at("0", "1", "2"), ""},
	{"no header", melted("", "I T V"), curves.Options{}, at("0", "1", "2"), "no header"},
	{"R's default names", melted("V1,V2,V3", "I,T,V"), curves.Options{}, at("0", "1", "2"), ""},
	{"pandas' default names", melted("0,1,2", "I,T,V"), curves.Options{}, at("0", "1", "2"), ""},
	{"pandas' stack", melted("id,,0", "I,T,V"), curves.Options{}, at("0", "1", "2"), ""},
	{"R's as.table", strings.NewReplacer("a,", "2024-01-01,", "b,", "2024-01-02,").Replace(melted("Var1,Var2,Freq", "I,XT,V")), curves.Options{},
		"2024-01-01 0=5 1=1 2=4; 2024-01-02 0=3 1=9 2=2", ""},
	{"pivot_longer", melted("id,name,value", "I,XT,V"), curves.Options{}, at("0", "1", "2"), ""},
	{"melted columns", melted("time,variable,value", "T,I,V"), curves.Options{}, at("0", "1", "2"), ""},
	{"clock", melted("who,when,what", "I,0T:30,V"), curves.Options{}, at("0.5", "1.5", "2.5"), ""},
	{"dates", melted("who,when,what", "I,2024-01-1T,V"), curves.Options{}, at("2024-01-10", "2024-01-11", "2024-01-12"), ""},
	{"covariates", melted("subject,sex,weight,week,score", "I,f,60,T,V"), curves.Options{}, at("0", "1", "2"), `left out columns "sex", "weight"`},
	{"flags by number", melted("p,q,r,s", "V,V,T,I"), curves.Options{IDColumn: "4", ArgumentColumn: "3", ValueColumns: []string{"1"}}, at("0", "1", "2"), ""},
	{"any row order", "id,t,y\nb,2,2\na,1,1\nb,0,3\na,2,4\na,0,5\nb,1,9\n", curves.Options{}, "b 0=3 1=9 2=2; a 0=5 1=1 2=4", ""},
	{"own arguments", "id,t,y\na,0.1,5\na,0.7,1\nb,0.2,3\nc,,NA\n", curves.Options{}, "a 0.1=5 0.7=1; b 0.2=3; c", ""},
	{"labels", "id,label,t,y\na,,0,5\na,x,1,1\nb,y,0,3\nb,y,1,9\n", curves.Options{}, "a/x 0=5 1=1; b/y 0=3 1=9", ""},
	{"a channel column", "id,sensor,t,y\na,hip,0,1\na,hip,1,2\na,knee,0,3\na,knee,1,4\nb,knee,0,7\nb,knee,1,8\nb,hip,0,5\nb,hip,1,6\n", curves.Options{}, "a 0=1 1=2 | 0=3 1=4; b 0=5 1=6 | 0=7 1=8", `channel "sensor"`},
	{"value columns", "id,t,hip,knee\na,0,1,3\na,1,2,4\n", curves.Options{ValueColumns: []string{"hip", "knee"}}, "a 0=1 1=2 | 0=3 1=4", ""},
	{"a repeated row", melted("id,t,y", "I,T,V") + "a,1,1\n", curves.Options{}, at("0", "1", "2"), "dropped 1 repeated point"},
	{"repeats by flag", melted("id,t,y", "I,T,V") + "a,1,2\n", curves.Options{AverageRepeats: true}, strings.Replace(at("0", "1", "2"), "1=1", "1=1.5", 1), "averaged 1 value"},
	{"aligned", "id,t,y\na,10.1,5\na,10.3,1\nb,7.7,3\nb,7.9,9\n", curves.Options{Align: true}, "a 0=5 0.2=1; b 0=3 0.2=9", ""},
	{"aligned across a change of clocks", "id,t,y\na,2024-03-31T01:00+01:00,5\na,2024-03-31T03:00+02:00,1\n", curves.Options{Align: true}, "a 0=5 1=1", "hours"},
	{"a period that only Fourier needs", melted("id,t,y", "I,T,V"), curves.Options{Period: span("2")}, at("0", "1", "2"), ""},

	{".ts", "# x\n@problemName p\n@classLabel true u v\n@data\n1,2,?:4,5,6:u\n7,8:9,1:v\n", curves.Options{}, "1/u 1=1 2=2 | 1=4 2=5 3=6; 2/v 1=7 2=8 | 1=9 2=1", "sktime"},
	{".ts with a target", "@problemName p\n@targetLabel true\n@data\n1,2,3:0.5\n", curves.Options{}, "1 1=1 2=2 3=3", "left out the target"},
	{".ts with times", "@timeStamps true\n@classLabel false\n@data\n(2007-01-01 00:00:00,1),(2007-01-01 12:00:00,2)\n", curves.Options{}, "1 2007-01-01=1 2007-01-01T12:00:00=2", ""},
}

func TestLongTables(t *testing.T) { checkReadings(t, longReadings) }

var layoutRefusals = []refusal{
	{"a repeated argument", headed("id,1,2,2.0"), curves.Options{}, []string{"line 1, column 4", "also that of column 3"}},
	{"a typo among the arguments", "id,1,2,3O,4,5\na,1,2,3,4,5\n", curves.Options{}, []string{"line 1, column 4", "--ignore-column"}},
	{"a missing argument", "id,,2,3,4\na,1.5,2,3,4\n", curves.Options{}, []string{"line 1, column 2"}},
	{"mixed units", "id,6 mo,1 yr,2 yr,3 yr\na,1,2,3,4\n", curves.Options{}, []string{`"6 mo"`}},
	{"names for arguments", "id,low,mid,high,top\na,5,1,4,2\nb,3,9,2,7\n", curves.Options{}, []string{"--layout"}},
	{"a header or a curve", "1,2,4,8\n10,13,14,19\n11,12,16,18\n", curves.Options{}, []string{"line 1", "--header"}},
	{"a series", "time,y\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n", curves.Options{}, []string{"--period"}},
	{"two value columns", melted("id,t,hip,knee", "I,T,V,1V"), curves.Options{}, []string{`"hip", "knee"`, "--value-column"}},
	{"two argument columns", "id,p,q\na,1.1,2.1\na,1.2,2.2\nb,1.3,2.3\nb,1.4,2.4\n", curves.Options{}, []string{"--argument-column"}},
	{"a third key", melted("id,run,t,y", "I,one,T,V\nI,two,T,1V"), curves.Options{}, []string{"--channel-column", "--id-column id,run"}},
	{"many repeats", melted("id,t,y", "I,T,V\nI,T,1V"), curves.Options{}, []string{"line 3", "line 2", "--average-repeats"}},
	{"two labels", "id,label,t,y\na,x,0,5\na,y,1,1\n", curves.Options{}, []string{"line 3", `"x" and "y"`}},
	{"no id", melted("id,t,y", "I,T,V") + ",3,1\n", curves.Options{}, []string{"line 8, column 1", "id is empty"}},
	{"a bad argument", melted("id,t,y", "I,T,V") + "b,late,1\n", curves.Options{}, []string{"line 8, column 2", `"late"`}},
	{"a bad value", melted("id,t,y", "I,T,V") + "b,3,high\n", curves.Options{}, []string{"line 8, column 3", `"high"`}},
	{"one column in two parts", melted("id,t,y", "I,T,V"), curves.Options{IDColumn: "t", ArgumentColumn: "t"}, []string{"two parts"}},
	{"different dates", "id,t,y\na,2024-01-01,1\na,2024-01-02,1\nb,2024-06-01,1\nb,2024-06-02,1\n", curves.Options{}, []string{"--period", "--align"}},
	{".ts short of a channel", "@dimensions 2\n@data\n1,2:3,4\n1,2\n", curves.Options{}, []string{"line 4", "1 channel"}},
	{".ts with text", "@univariate true\n@data\n1,x,3\n", curves.Options{}, []string{"line 3", "point 2"}},
	{".ts without data", "@problemName p\n", curves.Options{}, []string{"no curve"}},
}

func TestLayoutRefusals(t *testing.T) { checkRefusals(t, layoutRefusals) }
