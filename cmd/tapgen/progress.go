package main

import (
	"fmt"
	"strings"
	"time"
)

// This file draws the progress bar.

const barWidth = 40

func (c *console) drawBar(done, total int) {
	if done == total {
		c.clearBar()
	} else if !c.barShown || done*200/total != (done-1)*200/total {
		fmt.Fprintf(c.stderr, "\r[%-*s] %d/%d", barWidth, strings.Repeat("#", done*barWidth/total), done, total)
		c.barShown = true
	}
}

// clearBar uses spaces, since an old Windows console takes no escape codes.
func (c *console) clearBar() {
	if c.barShown {
		fmt.Fprintf(c.stderr, "\r%*s\r", barWidth+20, "")
		c.barShown = false
	}
}

// A calculation draws its bar once it has taken long enough for a user to wonder.
type calculation struct {
	*console
	start   time.Time
	percent int
}

func (c *calculation) Reach(share float64) {
	const patience = 200 * time.Millisecond
	percent := int(share * 100)
	if time.Since(c.start) < patience || c.barShown && percent == c.percent {
		return
	}
	fmt.Fprintf(c.stderr, "\r[%-*s] %d %%", barWidth, strings.Repeat("#", percent*barWidth/100), percent)
	c.barShown, c.percent = true, percent
}
