package moves

import (
	"reflect"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A new axis of the grid that these miss would share its fits or its folder with other settings.
func TestEveryAxisOfASettingChangesItsIdentityNameAndOrder(t *testing.T) {
	base := task.Recipe{Cell: task.Cell{Setting: task.Setting{K: 2, Alpha: 0.1, D1: 3, D2: 3}}}
	for axis := range reflect.TypeFor[task.Setting]().Fields() {
		changed := base
		switch value := reflect.ValueOf(&changed.Cell.Setting).Elem().FieldByIndex(axis.Index); {
		case value.CanInt():
			value.SetInt(value.Int() + 1)
		case value.CanUint():
			value.SetUint(value.Uint() + 1)
		case value.CanFloat():
			value.SetFloat(value.Float() + 0.5)
		default:
			value.SetString("other")
		}
		if Identity(1, &base) == Identity(1, &changed) || base.Cell.Name() == changed.Cell.Name() || base.Cell.Compare(changed.Cell) == 0 {
			t.Errorf("%s is forgotten", axis.Name)
		}
	}
}
